import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { translateColumns, translateCondition } from '../../../compiler/row-functions/translate.js';
import { ARGUMENT, expression } from './support/grammar.js';
import { COLUMNS, COMPUTED, rowFunction, SEED } from './support/table.js';
import { transpiled, TRANSPILERS } from './support/transpilers.js';

const sample = (sort) => fc.sample(expression(sort, 3), { seed: SEED, numRuns: 15 });

const CONDITIONS = [
  ...sample('c').map((body) => `(row, arg) => ${body}`),
  "({ country, age: years }, { min }) => country?.trim().startsWith('S') && (years ?? 0) ** 2 > min",
  `function (row) {
    const place = row.notes?.[row.name]?.trim() ?? row.country ?? 'nowhere';
    if (row.liked) {
      const place = 'home';
      if (row.title === place) return false;
    } else if (row.age == null) return true;
    return place !== \`\${row.plays}\${row.skips}\`;
  }`,
];
const DERIVATIONS = [
  ...['n', 'N', 'S', 'B'].flatMap(sample).map((body) => `(row, arg) => ({ x: ${body} })`),
  "({ plays, rating }) => { const rated = rating !== null; return { plays, rated, 'a b': rated ? rating : 0 }; }",
];

function outcome(translate, fn) {
  const result = translate(rowFunction(fn, ARGUMENT), COLUMNS, COMPUTED);
  return result.problems ? 'refused' : result;
}

test.each(Object.keys(TRANSPILERS))('%s changes nothing', (name) => {
  for (const [translate, sources] of [
    [translateCondition, CONDITIONS],
    [translateColumns, DERIVATIONS],
  ]) {
    const expected = sources.map((source) => outcome(translate, source));
    expect(expected.filter((result) => result === 'refused').length).toBeLessThan(sources.length / 5);
    expect(transpiled(TRANSPILERS[name], sources).map((fn) => outcome(translate, fn))).toEqual(expected);
  }
});

test.each([
  [
    'esbuild',
    `(row) => { var _a, _b;
      return row.liked && ((_a = row.country) == null ? void 0 : _a.includes("S")) && ((_b = row.age) != null ? _b : 0) > 1 ? true : false; }`,
  ],
  [
    'Babel',
    `function (row) { var _row$country, _row$age;
      return row.liked && (_row$country = row.country) !== null && _row$country !== void 0 && _row$country.includes('S') &&
        ((_row$age = row.age) !== null && _row$age !== void 0 ? _row$age : 0) > 1 ? true : false; }`,
  ],
  [
    'a minifier',
    'e=>{var l,n;return!!(e.liked&&(null==(l=e.country)?void 0:l.includes("S"))&&(null!=(n=e.age)?n:0)>1)}',
  ],
])('?. and ?? as %s writes them for a low target', (_, source) => {
  const sql = "`liked` AND `country` IS NOT NULL AND contains(`country`, 'S') AND coalesce(`age`, 0) > 1";
  expect(translateCondition(rowFunction(source), COLUMNS)).toEqual({ sql });
});

test('a chain of ?. as Babel writes it for a low target', () => {
  const source = `function (row) { var _a; return { x:
    (_a = row.notes) === null || _a === void 0 || (_a = _a.a) === null || _a === void 0 ? void 0 : _a.toUpperCase() }; }`;
  expect(outcome(translateColumns, source)).toEqual({
    columns: { x: { sql: "upper(`notes`['a'])", type: 'string?' } },
  });
});
