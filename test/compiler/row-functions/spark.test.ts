import { types } from 'node:util';
import { runInNewContext } from 'node:vm';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { sparkType } from '../../../compiler/column-types.js';
import { translateColumns, translateCondition } from '../../../compiler/row-functions/translate.js';
import { identifier, literal } from '../../../compiler/sql-text.js';
import { isNullable } from '../../../dsl/columns.js';
import { ARGUMENT, expression } from './support/grammar.js';
import { startSpark } from './support/spark.js';
import { COLUMNS, COMPUTED, rowFunction, ROWS, SEED } from './support/table.js';
import { transpiled, TRANSPILERS } from './support/transpilers.js';

let spark;
beforeAll(() => {
  spark = startSpark();
});
afterAll(() => spark.stop());

const plain = (sources) => sources.map((source) => runInNewContext(source));
const asCondition = (body) => `(row, arg) => ${body}`;
const asColumn = (body) => `(row, arg) => ({ x: ${body} })`;
const sample = (sort, depth, numRuns) => [...new Set(fc.sample(expression(sort, depth), { seed: SEED, numRuns }))];

function conditionCase(fn) {
  const { sql, problems } = translateCondition(rowFunction(fn, ARGUMENT), COLUMNS, COMPUTED);
  return { fn, sql, problems, type: 'boolean', expected: (row) => Boolean(fn(row, ARGUMENT)) };
}

function columnCase(fn) {
  const { columns, problems } = translateColumns(rowFunction(fn, ARGUMENT), COLUMNS, COMPUTED);
  return { fn, ...columns?.x, problems, expected: (row) => fn(row, ARGUMENT).x ?? null };
}

function identical(a, b) {
  return types.isDate(a) && types.isDate(b) ? a.getTime() === b.getTime() : Object.is(a, b);
}

/** The first way in which Spark departs from JavaScript, for each case where it does. */
async function disagreements(cases, { same = identical, rows = ROWS } = {}) {
  const results = await spark.compute(
    COLUMNS,
    rows,
    cases.map(({ sql }) => sql),
  );
  return cases.flatMap(({ fn, sql, type, expected }, index) => {
    const { error, values, type: actualType } = results[index];
    const about = { source: String(fn), sql };
    if (error) return { ...about, error };
    if (actualType !== sparkType(type).toLowerCase()) return { ...about, type, actualType };
    if (!isNullable(type) && values.includes(null)) return { ...about, type, holds: null };
    const wrong = rows.findIndex((row, number) => !same(expected(row), values[number]));
    if (wrong < 0) return [];
    const used = Object.entries(rows[wrong]).filter(([name]) => sql.includes(identifier(name)));
    return { ...about, row: Object.fromEntries(used), javascript: expected(rows[wrong]), spark: values[wrong] };
  });
}

async function expectAgreement(cases) {
  const accepted = cases.filter(({ problems }) => !problems);
  const reasons = cases.flatMap(({ problems = [] }) => problems.map(({ message }) => message));
  expect(reasons.filter((reason) => !/cannot tell apart|so it has no type/.test(reason))).toEqual([]);
  expect(accepted.length).toBeGreaterThan(0.8 * cases.length);
  expect(await disagreements(accepted)).toEqual([]);
}

describe('generated functions give what JavaScript gives', () => {
  test.each([
    ['numbers', 'n', 1, 200],
    ['nested numbers', 'n', 3, 100],
    ['numbers that may be missing', 'N', 2, 40],
    ['strings', 's', 2, 120],
    ['strings that may be missing', 'S', 2, 40],
    ['bigints', 'l', 2, 40],
    ['dates', 'd', 2, 20],
    ['booleans', 'b', 1, 240],
    ['booleans that may be missing', 'B', 3, 80],
  ])('%s', async (_, sort, depth, count) => {
    await expectAgreement(plain(sample(sort, depth, count).map(asColumn)).map(columnCase));
  });

  test('conditions', async () => {
    await expectAgreement(plain(sample('c', 4, 160).map(asCondition)).map(conditionCase));
  });

  test('with coverage on', async () => {
    const functions = transpiled(TRANSPILERS['swc for ES5 with coverage'], sample('c', 3, 80).map(asCondition));
    expect(functions.filter((fn) => !String(fn).includes('cov_'))).toEqual([]);
    await expectAgreement(functions.map(conditionCase));
  });
});

test('transcendental functions agree to the last bits, and exactly at their edges', async () => {
  const names = ['log', 'log2', 'log10', 'log1p', 'exp', 'expm1', 'cbrt', 'sin', 'cos', 'tan', 'tanh', 'atan'];
  const bodies = [
    ...names.flatMap((name) => [`Math.${name}(row.ratio)`, `Math.${name}(Math.abs(row.age))`]),
    ...names.map((name) => `Math.${name}(row.weight) > 0.25`),
    ...['row.ratio ** row.rate', 'Math.pow(row.plays, row.skips)', 'row.weight ** 0.5 > 1', '1 / row.score ** 2'],
    'row.weight > 0 ? Math.log(row.weight) : 0',
  ];
  const same = (a, b) => Object.is(a, b) || Math.abs(a - b) / Math.abs(a) <= 2 * Number.EPSILON;
  expect(await disagreements(plain(bodies.map(asColumn)).map(columnCase), { same })).toEqual([]);
});

test('strings are measured, cut and cased as in JavaScript', async () => {
  const rows = ['😀ab😀', 'ΟΔΟΣ ΣΑΣ', 'Straße ǅ ﬁ', 'İIıi', '𐐀Éé𐐨'].map((name) => ({ ...ROWS[0], name }));
  const calls = ['length', 'slice(2, -2)', 'slice(-2)', 'at(2)', "indexOf('b')", 'toLowerCase()', 'toUpperCase()'];
  calls.push('toUpperCase().toLowerCase()', 'toLowerCase().toUpperCase()');
  const cases = plain(calls.map((call) => asColumn(`row.name.${call}`))).map(columnCase);
  expect(await disagreements(cases, { rows })).toEqual([]);
});

test('a bigint that overflows or is divided by zero stops the run', async () => {
  const cases = plain(['row.id * row.id', 'row.id / row.bytes'].map(asColumn)).map(columnCase);
  const errors = (await disagreements(cases)).map(({ error }) => error);
  expect(errors).toEqual([expect.stringMatching(/overflow/i), expect.stringContaining('DIVIDE_BY_ZERO')]);
});

test('a cut through an emoji stops the run or leaves the replacement character', async () => {
  const cases = plain([asColumn('row.name.slice(0, 1)')]).map(columnCase);
  const [{ error, spark: value }] = await disagreements(cases, { rows: [{ ...ROWS[0], name: '😀' }] });
  expect(error ?? value).toMatch(/MALFORMED_CHARACTER_CODING|^\ufffd$/);
});

describe('text stays text', () => {
  const texts = [
    ...["it's", '"q"', '`b`', '\\', '\\%', '\\_', '\\u0041', '\\n', '100%', '${x}', '${env:HOME}', '{}', '{0}', ':a ?'],
    ...[
      'a\nb\r\n',
      '\0\t\x1a',
      '\u2028\u00a0\u202e',
      'Björk 日本語 😀',
      '-- c',
      '/* c',
      "'; SELECT 1",
      ' ',
      'a.b',
      'A.B',
    ],
  ];

  test('in literals', async () => {
    const values = [
      ...texts,
      ...fc.sample(fc.string({ unit: 'binary' }), { seed: SEED, numRuns: 40 }),
      ...[0, -0, -1, 2 ** 31, -(2 ** 31), 0.1, 1e21, 1e-7, 5e-324, Number.MAX_VALUE, -Number.MAX_VALUE, NaN, -Infinity],
      ...fc.sample(fc.double(), { seed: SEED, numRuns: 40 }),
      ...[2n ** 63n - 1n, -(2n ** 63n), true, false, null, ''],
      ...[-1, Date.UTC(1582, 9, 10), Date.UTC(-1, 0), Date.UTC(12345, 0), 8.64e15, -8.64e15].map((t) => new Date(t)),
    ];
    const results = await spark.compute({ a: 'int' }, [{ a: 1 }], values.map(literal));
    expect(results.map(({ error, values }) => error ?? values[0])).toEqual(values);
  });

  test('in column names', async () => {
    const columns = Object.fromEntries(texts.map((name) => [name, 'string']));
    const row = Object.fromEntries(texts.map((name) => [name, name]));
    const conditions = texts.map((name) =>
      translateCondition(
        rowFunction((r, key) => r[key] === key, name),
        columns,
      ),
    );
    const results = await spark.compute(
      columns,
      [row],
      conditions.map(({ sql }) => sql),
    );
    expect(results).toEqual(texts.map(() => ({ type: 'boolean', values: [true] })));
  });
});
