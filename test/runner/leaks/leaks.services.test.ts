/** Every route by which held-out rows can reach a fit or a choice, and the honest pipelines that look like one. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from '@jest/globals';
import * as r from 'recloom';
import { useSpark } from 'recloom/testing';
import { folderWith } from '../../support/cli.js';
import { caveatsOf, COLUMNS, fileOf, generate, ROLES, seeded, tableOf } from './support.js';

const spark = useSpark();
const root = folderWith();
const run = (results, options = {}) => spark.run(r.pipeline('leaks', results), { root, ...options });
const countsIn = (folder) =>
  readdirSync(join(folder, 'stages')).filter((key) =>
    readFileSync(join(folder, 'stages', key, 'manifest.json'), 'utf8').includes('"HeldOutRows"'),
  ).length;

const [IN_FIT, IN_SEARCH, PARTIAL] = ['held-out-rows-in-fit', 'test-rows-in-search', 'partial-search'];
const select = 'ndcg@5';
const scoring = { metrics: [select], excludeSeen: false };

const events = generate(1);
const file = fileOf(events);
const table = r.csv(file, COLUMNS);
const plays = table.interactions(ROLES);
const split = r.splitPerUser(plays, { validation: 0.2, test: 0.2, seed: 1 });
// Two of each of the 24 listeners' ten rows, whether by share or by day.
const HELD_OUT = 48;

const popular = r.popularity();
const tested = (on, models = { model: popular }) => r.evaluate(models, { split: on, ...scoring });
const searched = (on, model = popular, grid = {}) =>
  r.gridSearch(model, { split: on, grid, select, excludeSeen: false });
const asInteractions = (rows) => rows.interactions({ user: 'user', item: 'item', value: 'value' });
const days = (from, to, rows = table) => rows.filter((row, [a, b]) => row.day >= a && row.day < b, [from, to]);
const given = (train, held, roles = ROLES) =>
  r.splitGiven({ train: train.interactions(roles), test: held.interactions(roles) });
const PAIRS = { user: 'string', item: 'string', value: 'double' };
const TIMED = { ...ROLES, time: 'at' };
const [early, late] = [events.filter(({ day }) => day < 8), events.filter(({ day }) => day >= 8)];
const pairOf = ({ listener, artist }) => `${listener} ${artist}`;

function expectCaveats(report, figures, expected) {
  expect(Object.entries(caveatsOf(figures))).toEqual(Object.entries(expected));
  for (const { code, message } of figures.caveats ?? []) {
    expect(report.warnings).toContainEqual(expect.objectContaining({ code, message }));
  }
}

test('an honest split is proved by lineage, and nothing is counted', async () => {
  const own = folderWith();
  const prepared = split.prepareTrain((train) => train.filter((row) => row.value > 0));
  const search = searched(prepared);
  const report = await run({ search, test: tested(prepared, { model: search.best }) }, { root: own });
  expect(report.results.test.protocol.sharedPairs).toBeGreaterThan(10);
  expect(JSON.stringify(report.results)).not.toContain('caveats');
  expect(countsIn(own)).toBe(0);
});

test('a preparation that ignores its argument marks its trials, the winner and all that is made from it', async () => {
  const search = searched(split, popular, { prepare: { honest: (train) => train, whole: () => plays } });
  const results = { search, test: tested(split, { model: search.best }), model: r.fit(search.best, plays) };
  const report = await run(results);
  const { trials, best } = report.results.search;
  expect(best.params.prepare).toBe('whole');
  expectCaveats(report, trials[0], {});
  for (const figures of [trials[1], best, report.results.model]) expectCaveats(report, figures, { [IN_FIT]: HELD_OUT });
  expectCaveats(report, report.results.test.models.model, { [IN_FIT]: HELD_OUT, [IN_SEARCH]: HELD_OUT });
  expect(best.caveats[0].message).toMatch(/^48 held-out rows .* 'whole'/);

  const counts = countsIn(root);
  const again = await run(results);
  expect(again.stages.filter(({ status }) => status === 'ran')).toEqual([]);
  expect(again.warnings).toEqual(report.warnings);
  expect(countsIn(root)).toBe(counts);
});

describe('held-out rows in a fit', () => {
  const prepared = (step) => tested(split.prepareTrain(step));
  const perArtist = (rows) => rows.groupBy('artist').aggregate({ total: { sum: 'plays' } });
  const featured = (rows, on = split) =>
    tested(on, { model: r.lightfm({ rank: 2, epochs: 1, itemFeatures: rows.rename({ artist: 'item' }) }) });
  const byDay = given(days(0, 8), days(8, 10));
  const renamed = r.csv(fileOf(events, ['who', 'what', 'g', 'n', 'd', 't']), { who: 'string', what: 'string' });
  const withOwnFile = (train) => {
    const own = `SELECT _c0, _c1, 1 FROM csv.\`${file}\``;
    const text = ['SELECT user, item, value FROM ', ` UNION ALL ${own}`];
    return asInteractions(r.sql(Object.assign(text, { raw: text }), train).table(PAIRS));
  };
  const countedInFile = (train) => {
    const counts = `SELECT _c1 AS item, count(*) AS total FROM csv.\`${file}\` GROUP BY _c1`;
    const text = ['SELECT user, item, value * total AS value FROM ', ` JOIN (${counts}) USING (item)`];
    return asInteractions(r.sql(Object.assign(text, { raw: text }), train).table(PAIRS));
  };
  const twice = r.rows([1, 2].flatMap((copy) => ['g0', 'g1', 'g2'].map((genre) => ({ genre, copy }))));
  const earlyPairs = new Set(early.map(pairOf));
  const newPairRows = late.filter((event) => !earlyPairs.has(pairOf(event))).length;

  const cases = {
    'a second read, under another path and other names': [
      prepared(() => renamed.interactions({ user: 'who', item: 'what' })),
      HELD_OUT,
    ],
    'the test part, added to train': [
      prepared((train) => asInteractions(train.toTable().union(split.test.toTable()))),
      HELD_OUT,
    ],
    'merged rows with new values': [
      prepared(() => asInteractions(plays.toTable().derive(({ value }) => ({ value: value * 3 }))).merge('sum')),
      HELD_OUT,
    ],
    'a sql tag that merges rows, which hides the repeats': [
      tested(
        byDay.prepareTrain(() =>
          asInteractions(
            r.sql`SELECT DISTINCT listener AS user, artist AS item, 1 AS value FROM ${table}`.table(PAIRS),
          ),
        ),
      ),
      newPairRows,
    ],
    'a sql tag that adds a file of its own to train': [tested(byDay.prepareTrain(withOwnFile)), newPairRows],
    'a sql tag that weighs by counts from the file itself': [prepared(countedInFile), HELD_OUT],
    'a preparation that keeps only the items in test': [
      prepared((train) => asInteractions(train.toTable().join(split.test.toTable(), { on: 'item', how: 'semi' }))),
      HELD_OUT,
    ],
    'given filters that overlap by a day': [tested(given(days(0, 9), days(8, 10))), 24],
    'the same, of a file and its copy': [tested(given(days(0, 9, tableOf(events)), days(8, 10))), 24],
    'given files with times that overlap by a day': [
      tested(given(tableOf(events.filter(({ day }) => day < 9)), tableOf(late), TIMED)),
      24,
    ],
    'a given file that holds the whole test file': [tested(given(table, tableOf(late))), HELD_OUT],
    'features summed over the unsplit rows': [featured(perArtist(table)), HELD_OUT],
    'features summed over a second read without the users': [
      featured(perArtist(r.csv(file, { artist: 'string', plays: 'int' }))),
      HELD_OUT,
    ],
    'honest: given filters that are disjoint': [tested(byDay), 0],
    'honest: a join that doubles the training rows': [
      tested(given(days(0, 8).join(twice, { on: 'genre' }), days(8, 10))),
      0,
    ],
    'honest: two given files': [tested(given(tableOf(early), tableOf(late))), 0],
    'honest: two given files with times': [tested(given(tableOf(early), tableOf(late), TIMED)), 0],
    'honest: a genre from the same file': [featured(table.select('artist', 'genre').distinct()), 0],
    'honest: features summed over the training days': [featured(perArtist(days(0, 8)), byDay), 0],
  };
  let report;

  beforeAll(async () => {
    report = await run(Object.fromEntries(Object.values(cases).map(([result], index) => [`case${index}`, result])));
  });

  test.each(Object.entries(cases).map(([name, [, rows]], index) => [name, index, rows]))('%s', (_, index, rows) => {
    const { models, protocol } = report.results[`case${index}`];
    expect(protocol.sharedPairs).toBeGreaterThan(10);
    expectCaveats(report, models.model, rows ? { [IN_FIT]: rows } : {});
  });
});

test('every search behind a model is checked, in evaluations, scaling and index comparisons', async () => {
  const onFolds = searched(r.folds(plays, { count: 2 })).best;
  const chained = searched(split, onFolds).best;
  // The size of validation does not change what is in test.
  const sameTest = searched(r.splitPerUser(plays, { validation: 0.3, test: 0.2, seed: 1 })).best;
  const report = await run({
    test: tested(split, { chained, sameTest }),
    byDay: tested(given(days(0, 8), days(8, 10)), { onFolds }),
    growth: r.scaling({ chained }, { split, fractions: [1], repeats: 1, metrics: [select] }),
    indexes: r.compareIndexes(r.fit(r.als({ rank: 2, iterations: 1 }), plays), {
      indexes: { trees: r.annoy({ trees: 1 }) },
      k: 5,
      heldOut: split.test,
      ...scoring,
    }),
  });
  const { test, byDay, growth, indexes } = report.results;
  for (const figures of [test.models.chained, byDay.models.onFolds, growth.models.chained]) {
    expectCaveats(report, figures, { [IN_SEARCH]: HELD_OUT });
  }
  expectCaveats(report, test.models.sameTest, {});
  expectCaveats(report, indexes, { [IN_FIT]: HELD_OUT });
  expect(report.warnings).toContainEqual(expect.objectContaining({ code: 'protocol-differs', stage: 'growth' }));
});

test("a forest's clean last search does not hide an earlier one on another split", async () => {
  const forest = r.randomForest({ target: 'plays', features: ['day'], trees: 1, depth: 1, partitions: 1 });
  const rowSplit = r.splitRandom(table, { validation: 0.2, test: 0.2, seed: 1 });
  const best = (model, on) => r.gridSearch(model, { split: on, grid: {}, select: 'mse' }).best;
  const chained = best(best(forest, r.splitRandom(table, { validation: 0.2, seed: 2 })), rowSplit);
  const report = await run({
    test: r.evaluate({ chained, honest: best(forest, rowSplit) }, { split: rowSplit, metrics: ['mse'] }),
  });
  const { models, rows } = report.results.test;
  expectCaveats(report, models.chained, { [IN_SEARCH]: rows });
  expectCaveats(report, models.honest, {});
});

test('a winner chosen without a failed trial is marked wherever it goes', async () => {
  const options = { split, select: 'rmse', excludeSeen: false };
  const first = r.gridSearch(r.sgd({ rank: 2, epochs: 3 }), { ...options, grid: { learningRate: [0.01, 1e30] } });
  const second = r.gridSearch(first.best, { ...options, grid: {} });
  const report = await run({
    first,
    second,
    test: tested(split, { model: second.best }),
    growth: r.scaling({ model: second.best }, { split, fractions: [1], repeats: 1, ...scoring }),
    model: r.fit(second.best, plays),
  });
  const { results } = report;
  const made = [results.second.trials[0], results.second.best, results.test.models.model, results.growth.models.model];
  for (const figures of [results.first.best, ...made, results.model]) {
    expectCaveats(report, figures, { [PARTIAL]: undefined });
    expect(figures.caveats[0].message).toContain("'first' was chosen from 1 of 2 trials");
  }
  expectCaveats(report, results.first.trials[0], {});
});

test('when only the test rows change, no validation figure, winner or fitted factor moves', async () => {
  async function study(testRows) {
    const rows = tableOf([...early, ...testRows]).interactions(TIMED);
    const byTime = r.splitByTime(rows, { validation: new Date('2020-01-07'), test: new Date('2020-01-09') });
    const prepare = { bm25: (train) => train.weigh('bm25') };
    const search = searched(byTime, r.als({ iterations: 2 }), { rank: [2, 4], prepare });
    const model = r.fit(search.best, byTime.train);
    const { results } = await run({ search, model, test: tested(byTime, { model: search.best }) });
    const saved = r.loadModel(results.model.path);
    const { trials, best, protocol } = results.search;
    const factors = [await spark.collect(r.userFactors(saved)), await spark.collect(r.itemFactors(saved))];
    const chosen = { figures: trials.map(({ metrics }) => metrics), best, protocol, factors };
    return { chosen, tested: results.test.models.model.metrics };
  }

  /** Drops some rows and gives the others new values. Some get users and items that sort before all others. */
  function changed(seed) {
    const random = seeded(seed);
    const id = (own, prefix) => (random() < 0.3 ? `${prefix}${Math.floor(random() * 5)}` : own);
    return late
      .filter(() => random() < 0.8)
      .map((row) => ({ ...row, listener: id(row.listener, 'A'), artist: id(row.artist, 'A'), plays: 9 }));
  }

  const before = await study(late);
  expect(before.chosen.factors[0]).toHaveLength(24);
  for (const seed of [1, 2]) {
    const after = await study(changed(seed));
    expect(after.chosen).toEqual(before.chosen);
    expect(after.tested).not.toEqual(before.tested);
  }
});
