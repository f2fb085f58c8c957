import { expect, test } from '@jest/globals';
import { identifier, literal } from '../../compiler/sql-text.js';

// row-functions/spark.test.ts reads such text back through Spark.

test.each([
  ['plays', '`plays`'],
  ['a`b', '`a``b`'],
  ['a.b ${x}', '`a.b ${x}`'],
])('the name %j is %s', (name, sql) => {
  expect(identifier(name)).toBe(sql);
});

test.each([
  [null, 'NULL'],
  [true, 'TRUE'],
  ["it's", String.raw`'it\'s'`],
  ['\\%', String.raw`'\\%'`],
  ['a\nb\u2028', String.raw`'a\u000ab\u2028'`],
  ['${x} {} 日本語 😀', "'${x} {} 日本語 😀'"],
  [-7, '-7'],
  [2 ** 31, '2147483648D'],
  [0.1, '0.1D'],
  [1e21, '1e+21D'],
  [-0, '-0.0D'],
  [NaN, "double('NaN')"],
  [-Infinity, "double('-Infinity')"],
  [5n, '5L'],
  [new Date(1), "TIMESTAMP '1970-01-01T00:00:00.001Z'"],
])('the value %p is %s', (value, sql) => {
  expect(literal(value)).toBe(sql);
});
