import { expect, test } from '@jest/globals';
import { als, compile, csv, evaluate, folds, gridSearch, pipeline, search, splitRandom, sql } from 'recloom';
import { joinedBy, looped, rowFunction, upTo } from './tables/support/loops.js';

const table = csv('a.csv', { n: 'int', m: 'int?' });
const split = splitRandom(table.interactions({ user: 'n', item: 'm' }), { validation: 0.1, test: 0.1 });
const scriptOf = (result) => compile(pipeline('long', { result })).script;
const values = (count) => upTo(count).map((index) => index + 1);
const derived = (expression) => table.derive(rowFunction(`return { y: ${expression} }`));
const grid = (space, on = split) => gridSearch(als(), { split: on, grid: space, select: 'auc' });
const evaluation = (count) =>
  evaluate(Object.fromEntries(values(count).map((rank) => [`m${rank}`, als({ rank })])), { split, metrics: ['auc'] });

test.each([
  ['||', derived(joinedBy(' || ', 2000, (i) => `row.n === ${i}`)), joinedBy(' OR ', 2000, (i) => `\`n\` = ${i}`)],
  ['&&', derived(joinedBy(' && ', 2000, (i) => `row.n !== ${i}`)), joinedBy(' AND ', 2000, (i) => `\`n\` <> ${i}`)],
  ['+', derived(joinedBy(' + ', 2000, () => 'row.n')), `double(\`n\`) + ${joinedBy(' + ', 1999, () => '`n`')} AS`],
  ['??', derived(`${joinedBy(' ?? ', 1000, () => 'row.m')} ?? 0`), 'coalesce(`m`, '],
  [
    '?:',
    derived(`${joinedBy('', 1000, (i) => `row.n === ${i} ? ${i + 1} : `)} 0`),
    `CASE ${joinedBy(' ', 1000, (i) => `WHEN \`n\` = ${i} THEN ${i + 1}`)} ELSE 0 END`,
  ],
  [
    'pieces of sql',
    table.filter(looped(4000, sql`FALSE`, (any, i) => sql`${any} OR n = ${i}`)),
    `(FALSE OR ${joinedBy(' OR ', 4000, (i) => `n = ${i}`)})`,
  ],
])('a long run of %s keeps every term, in order', (_, result, text) => {
  expect(scriptOf(result).includes(text)).toBe(true);
});

test('a long chain compiles, whichever input continues it', () => {
  const links = [(rest) => table.union(rest), (rest) => sql`SELECT * FROM ${rest}`.table({ n: 'int', m: 'int?' })];
  const script = scriptOf(looped(3000, table, (rest, step) => links[step % 2](rest)));
  expect(script.match(/ = (View|Query)\(/g)).toHaveLength(3000);
});

test('a search and an evaluation may reach their limits, and a repeated value counts once', () => {
  expect(scriptOf(grid({ rank: values(100), reg: [...values(100), 1] }, folds(split, { count: 10 })))).toContain(
    'Grid(',
  );
  expect(scriptOf(evaluation(200))).toContain('"m200": ModelSpec(');
});

test.each([
  [
    'a grid',
    () => grid({ rank: values(100), reg: values(100), alpha: values(100) }),
    /has 1,000,000 trials, and the limit is 10,000\.\n.*random search/,
  ],
  [
    'one at a time',
    () => search(als(), { split, strategy: 'oneAtATime', space: { reg: values(10_001) }, select: 'auc' }),
    /has 10,001 trials/,
  ],
  ['folds', () => grid({ rank: values(1001) }, folds(split, { count: 100 })), /limit is 100,000 fits\.\n.*fewer folds/],
  ['models', () => evaluation(201), /has 201 models, and the limit is 200.*\n.*search/],
  ['steps', () => looped(5000, table, (rest) => rest.distinct()), /More than 5,000 table steps.*\n.*includes.*$/],
  ['a sum', () => derived(joinedBy(' + ', 2001, () => 'row.n')), /more than 2,000 terms.*\n.*includes/],
  ['a condition', () => derived(joinedBy(' || ', 5001, () => 'row.n')), /more than 5,000 terms.*\n.*includes/],
  [
    'branches',
    () => table.filter(rowFunction('if (row.n) return 1;'.repeat(20_000))),
    /nests too deeply.*\n.*includes/,
  ],
  ['sql', () => table.filter(looped(5000, sql`TRUE`, (all) => sql`NOT ${all}`)), /more than 5,000 pieces.*\n.*IN/],
])('past the limit on %s, the place, the limit and the fix are named', (_, make, message) => {
  const placed = new RegExp(`^test/compiler/limits\\.test\\.ts:\\d+: .*${message.source}`);
  expect(() => scriptOf(make())).toThrow(placed);
});
