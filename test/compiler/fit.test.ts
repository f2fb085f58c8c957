/** Which rows `fit` gives a model, read from the job: the SQL of each step behind the saved model's matrix. */
import { describe, expect, test } from '@jest/globals';
import { als, compile, csv, fit, folds, gridSearch, pipeline, splitGiven, splitPerUser, sql } from 'recloom';

const roles = { user: 'user', item: 'item', value: 'value' } as const;
const read = (file) => csv(file, { user: 'string', item: 'string', value: 'double' }).interactions(roles);
const plays = read('plays.csv');
const plain = splitPerUser(plays, { validation: 0.1, test: 0.1 });
const bestOn = (split, model = als(), grid = {}) => gridSearch(model, { split, grid, select: 'auc' }).best;
const together = (a, b) => a.toTable().union(b.toTable()).interactions(roles);

const MARKS = { count: 'double(count(*))', max: 'max(value)', above: '> 7', halve: '0.5', log: 'log1p(' };

/** Such as 'count above log', in order. A union's branches are in brackets. */
function stepsOf(model, preparation = '') {
  const { script } = compile(pipeline('p', { model }));
  const blocks = new Map(script.split(/\n(?=\w+ = )/).map((block) => [block.split(' ')[0], block]));
  function steps(name) {
    const block = blocks.get(name);
    const inputs = [...(/inputs=\{[^}]*/.exec(block)?.[0] ?? '').matchAll(/": (\w+)/g)].map(([, input]) =>
      steps(input),
    );
    const own = Object.entries(MARKS).flatMap(([mark, text]) => block.split(text).slice(1).fill(mark));
    return [inputs.length > 1 ? `[${inputs.join(' | ')}]` : inputs[0], ...own].filter(Boolean).join(' ');
  }
  return steps(new RegExp(`\\w*${preparation}_matrix\\w*`).exec(blocks.get('model').split('ModelSpec')[1])[0]);
}

const above = (rows) => rows.filter((row) => row.value > 7);
const halve = (rows) =>
  rows
    .toTable()
    .derive((row) => ({ value: row.value * 0.5 }))
    .interactions(roles);
const log = (rows) => rows.weigh('log');

const split = plain
  .merge('count')
  .prepareTrain((rows) => halve(above(rows)))
  .prepareTrain(log);
const ALL = 'count above halve log';

describe('a split', () => {
  test('gives all its parts, merged and prepared as one', () => {
    const given = splitGiven({ train: read('a.csv'), validation: read('b.csv'), test: read('c.csv') });
    expect(stepsOf(fit(als(), split))).toBe(ALL);
    expect(stepsOf(fit(als(), given.merge('count').withValidation({ share: 0.2 })))).toBe('[[ | ] | ] count');
  });

  test('without steps gives the same job as the rows that it was cut from', () => {
    const [ofSplit, ofRows] = [plain, plays].map((rows) => compile(pipeline('p', { model: fit(als(), rows) })).script);
    expect(ofSplit).toBe(ofRows);
  });

  test("gets what it lacks of a winner's steps, unless it has others of its own", () => {
    expect(stepsOf(fit(bestOn(split), split))).toBe(ALL);
    expect(stepsOf(fit(bestOn(split), plain))).toBe(ALL);
    const filtered = plain.prepareTrain(above);
    expect(stepsOf(fit(bestOn(folds(filtered).merge('count').prepareTrain(log)), filtered))).toBe('count above log');
    expect(stepsOf(fit(bestOn(plain.prepareTrain(log)), filtered))).toBe('above');
  });
});

describe("a search's winner", () => {
  const reworded = plays
    .merge('count')
    .filter((each) => each.value > 7)
    .toTable()
    .derive((each) => ({ value: each.value * 0.5 }))
    .interactions(roles)
    .weigh('log');
  const queried = sql`SELECT * FROM ${split.train.toTable()}`.table({
    user: 'string',
    item: 'string',
    value: 'double',
  });

  test.each([
    ['the rows that were split', plays, ALL],
    ['other rows', read('later.csv'), ALL],
    ['the training part', split.train, ALL],
    ['the test part, which is only merged', split.test, ALL],
    ['rows with the same steps in other words', reworded, ALL],
    ['rows with some of the steps', above(plays.merge('count')), ALL],
    ['rows that were merged by another rule', plays.merge('max'), 'max above halve log'],
    ['rows that lost the weighting in a table', split.train.toTable().interactions(roles), ALL],
    ['rows that went through SQL', queried.interactions(roles), ALL],
    ['train and validation', split.trainAndValidation, ALL],
    ['rows that kept the weighting through derive', split.train.derive(({ user }) => ({ user })), ALL],
    ['rows that kept it through union', split.train.union(split.test), '[count above halve | count above halve] log'],
    ['prepared rows and others', together(split.train, split.test), '[count above halve | count above halve] log'],
  ])('has each step once, on %s', (_, rows, expected) => {
    expect(stepsOf(fit(bestOn(split), rows))).toBe(expected);
  });

  test('brings the steps of folds, and of the last search of a chain', () => {
    expect(stepsOf(fit(bestOn(folds(split, { count: 2 })), plays))).toBe(ALL);
    expect(stepsOf(fit(bestOn(folds(plays).prepareTrain(log)), plays))).toBe('log');
    expect(stepsOf(fit(bestOn(split, bestOn(split)), plays))).toBe(ALL);
    expect(stepsOf(fit(bestOn(plain.prepareTrain(above), bestOn(split)), plays))).toBe('above');
  });

  test('applies a searched preparation after them', () => {
    const best = bestOn(plain.merge('count').prepareTrain(above), als(), { prepare: { halved: halve, logged: log } });
    expect(stepsOf(fit(best, plays), 'halved')).toBe('count above halve');
    expect(stepsOf(fit(best, plays), 'logged')).toBe('count above log');
  });

  test('has a step twice where the search had it twice', () => {
    const twice = splitPerUser(log(halve(plays)), { validation: 0.1 }).prepareTrain(log);
    expect(stepsOf(fit(bestOn(twice), log(halve(plays))))).toBe('halve log log');
    expect(stepsOf(fit(bestOn(twice), twice.train))).toBe('halve log log');
    expect(stepsOf(fit(bestOn(plain.prepareTrain(halve).prepareTrain(halve)), halve(plays)))).toBe('halve halve');
  });

  test('does not take a step with another argument for its own', () => {
    const scaled = (by) => (rows) =>
      rows
        .toTable()
        .derive((row, factor) => ({ value: row.value * factor }), by)
        .interactions(roles);
    const best = bestOn(plain.prepareTrain(scaled(0.5)));
    expect(stepsOf(fit(best, scaled(3)(plays)))).toBe('halve');
    expect(stepsOf(fit(best, scaled(0.5)(plays)))).toBe('halve');
  });

  test('prepares the given rows on both sides of a join with themselves', () => {
    const ofKeenUsers = (rows) =>
      log(rows.toTable().join(above(rows).toTable(), { on: 'user', how: 'semi' }).interactions(roles));
    const joined = plain.merge('count').prepareTrain(ofKeenUsers);
    for (const rows of [plays, ofKeenUsers(plays.merge('count'))]) {
      expect(stepsOf(fit(bestOn(joined), rows))).toBe('[count | count above] log');
    }
    expect(stepsOf(fit(bestOn(plain.prepareTrain(ofKeenUsers)), plays.merge('max')))).toBe('[max | max above] log');
  });

  test('leaves the training part alone where a step drops a weighting or adds rows', () => {
    const mixed = plain.prepareTrain((rows) => together(halve(log(rows)), read('extra.csv')));
    for (const rows of [mixed.train, plays]) expect(stepsOf(fit(bestOn(mixed), rows))).toBe('[halve | ]');
  });
});

test("rows without times are fitted without a search's steps that need them, with a caveat", () => {
  const table = csv('ratings.csv', { user: 'string', item: 'string', at: 'timestamp' });
  const ids = { user: 'user', item: 'item' };
  const timed = table.interactions({ ...ids, time: 'at' });
  const latest = splitPerUser(timed, { validation: 0.2 }).merge('latest');
  const { best } = gridSearch(als(), { split: latest, grid: {}, select: 'ndcg@5' });
  const scriptFor = (rows) => compile(pipeline('fit', { model: fit(best, rows) })).script;
  expect(scriptFor(table.interactions(ids))).toContain('unprepared=True');
  expect(scriptFor(timed)).toMatch(/Fit\((?![^]*unprepared)/);
});
