import { resolve } from 'node:path';
import { expect, test } from '@jest/globals';
import { compile, pipeline, rows } from 'recloom';

const table = rows([{ a: 1 }]);
const compiling = (a, b) => () => compile(pipeline('p', { a: table.export(a), b: table.export(b) }));

test.each([
  ['out/top.csv', 'out'],
  ['./out/a/b', 'out/'],
  ['out.csv/a.csv', 'other/../out.csv'],
  [resolve('out/top.csv'), 'out'],
  [`file://${resolve('out/top.csv')}`, 'out'],
  ['s3://bucket/out/top.csv', 's3://bucket/out/'],
])('an export to %s beside one to %s is refused, in either order', (inner, outer) => {
  expect(compiling(inner, outer)).toThrow(`'${inner}' lies inside`);
  expect(compiling(outer, inner)).toThrow(`'${inner}' lies inside`);
});

test.each([
  ['out', 'out2/top.csv'],
  ['out', 'out.csv'],
  ['s3://a/out', 's3://b/out/top.csv'],
])('exports to %s and %s are apart', (a, b) => {
  expect(compiling(a, b)).not.toThrow();
});
