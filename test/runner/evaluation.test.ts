/** Searches and evaluations on real Spark, against figures worked out by hand. */
import { readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from '@jest/globals';
import {
  als,
  csv,
  evaluate,
  fit,
  folds,
  gridSearch,
  pipeline,
  popularity,
  rows,
  search,
  splitGiven,
  splitPerUser,
} from 'recloom';
import { useSpark } from 'recloom/testing';
import { folderWith } from '../support/cli.js';
import { listensCsv } from '../support/listens.js';

const spark = useSpark();
const data = folderWith({ 'listens.csv': listensCsv });
const root = folderWith();

const read = (file) =>
  csv(file, { listener: 'string', artist: 'string', plays: 'int' }).interactions({
    user: 'listener',
    item: 'artist',
    value: 'plays',
  });
const plays = read(join(data, 'listens.csv'));
const split = splitPerUser(plays, { validation: 0.15, test: 0.15, seed: 1 });
const model = als({ rank: 6, reg: 0.3, iterations: 5 });
const select = 'ndcg@10';

/** Most runs here share a root, and so the stages before their trials. */
const runShared = (results) => spark.run(pipeline('shared', results), { root });
const warned = (report, code) => report.warnings.filter((warning) => warning.code === code);
const ran = (report) => report.stages.filter(({ status }) => status === 'ran').map(({ name }) => name);
const values = (metrics) => Object.fromEntries(Object.entries(metrics).map(([name, { value }]) => [name, value]));

/** From text such as 'ann a 5, bob b 1'. */
function pairs(text) {
  const cells = text.split(',').map((entry) => entry.trim().split(' '));
  return rows(cells.map(([user, item, value = 1]) => ({ user, item, value: Number(value) }))).interactions({
    user: 'user',
    item: 'item',
    value: 'value',
  });
}

describe('protocols', () => {
  // Popularity ranks a (3 users), b (2), then c, d and e (1 each) by id.
  const given = splitGiven({
    train: pairs('ann a, ann b, bob a, bob c, cat a, cat b, cat d, dan e'),
    test: pairs('ann c 1, ann d 5, ann new 5, bob a 5, bob e 4, dan b 2, cold a 5'),
  });
  const scored = (options, on = given) =>
    evaluate({ popular: popularity() }, { split: on, metrics: ['recall@2', 'mrr@5'], ...options });
  let report;
  const of = (name) => values(report.results[name].models.popular.metrics);

  beforeAll(async () => {
    report = await runShared({
      plain: scored({}),
      seen: scored({ excludeSeen: false }),
      liked: scored({ relevantFrom: 4 }),
      own: scored({ relevantFrom: 4, candidates: 'heldOut' }),
      listed: scored({ candidates: pairs('ann e, ann c, bob b, bob c, nobody a') }),
      prepared: scored(
        {},
        given.prepareTrain((train) => train.filter((row) => row.user !== 'dan' && row.item !== 'c')),
      ),
    });
  });

  test('seen items leave the ranking and the relevant set, and an unknown item is a miss', () => {
    // ann: c d e, wants c d new. bob: b d e, wants e. dan: a b c d, wants b.
    expect(of('plain')['recall@2']).toBeCloseTo((2 / 3 + 0 + 1) / 3, 12);
    expect(of('plain')['mrr@5']).toBeCloseTo((1 + 1 / 3 + 1 / 2) / 3, 12);
  });

  test('the report counts who and what was left out', () => {
    expect(report.results.plain.users).toBe(3);
    expect(report.results.plain.protocol).toMatchObject({
      excludeSeen: true,
      relevantFrom: null,
      candidates: 'all',
      coldUsers: 1,
      pairs: 7,
      coldPairs: 2,
      sharedPairs: 1,
    });
    expect(report.results.plain.models.popular.droppedPairs).toBe(2);
    expect(warned(report, 'shared-pairs')[0].message).toMatch(/^1 of 7 .* excludeSeen: false/);
    expect(warned(report, 'many-cold-users')[0].message).toMatch(/^1 of 4 /);
  });

  test('excludeSeen: false ranks everything for everyone', () => {
    expect(of('seen')['recall@2']).toBeCloseTo((0 + 1 / 2 + 1) / 3, 12);
    expect(of('seen')['mrr@5']).toBeCloseTo((1 / 3 + 1 + 1 / 2) / 3, 12);
  });

  test('relevantFrom leaves out users with nothing relevant', () => {
    expect(report.results.liked.users).toBe(2);
    expect(of('liked')['mrr@5']).toBeCloseTo((1 / 2 + 1 / 3) / 2, 12);
  });

  test("candidates: 'heldOut' ranks only a user's own", () => {
    // ann: c d. bob: e alone, a being seen.
    expect(of('own')['mrr@5']).toBeCloseTo((1 / 2 + 1) / 2, 12);
  });

  test('listed negatives are ranked with the held-out items', () => {
    // ann: c d e. bob: b e, c being seen. dan: b alone.
    expect(of('listed')['mrr@5']).toBeCloseTo((1 + 1 / 2 + 1) / 3, 12);
    expect(report.results.listed.protocol.candidates).toBe('listed');
    expect(warned(report, 'no-negatives')[0].message).toMatch(/^1 of 3 /);
  });

  test('a preparation changes neither who is scored nor what counts as seen', () => {
    // The model knows a, b and d. ann: d. bob: b d. dan gets no list.
    expect(report.results.prepared.users).toBe(3);
    expect(of('prepared')['mrr@5']).toBeCloseTo((1 + 0 + 0) / 3, 12);
    expect(report.results.prepared.models.popular.droppedPairs).toBe(5);
  });

  test('parts that share no user are refused', async () => {
    const apart = splitGiven({ train: pairs('1 a'), test: pairs('001 a') });
    await expect(runShared({ test: scored({}, apart) })).rejects.toMatchObject({
      code: 'empty-split',
      message: expect.stringContaining('no held-out user has a training row'),
    });
  });
});

describe('searches', () => {
  const space = { rank: { min: 2, max: 20, log: true }, reg: { min: 0.01, max: 3, log: true } };
  const studies = (trials) => ({
    grid: gridSearch(model, { split, grid: { rank: [1, 6], reg: [0.3, 0.301] }, select, metrics: ['gini@10'] }),
    lowest: gridSearch(model, { split, grid: { rank: [1, 6] }, select: 'mpr' }),
    single: search(model, { split, strategy: 'oneAtATime', space: { rank: [2, 6], alpha: [1, 4] }, select }),
    random: search(model, { split, strategy: 'random', space, trials, seed: 3, select }),
    tpe: search(model, { split, strategy: 'tpe', space, trials: 8 + trials, seed: 3, select }),
  });
  let report;
  const tried = (name, ...keys) => report.results[name].trials.map(({ params }) => keys.map((key) => params[key]));

  beforeAll(async () => {
    report = await runShared(studies(4));
  });

  test('a grid tries every combination and picks the highest', () => {
    const { trials, best } = report.results.grid;
    expect(tried('grid', 'rank', 'reg').join(' ')).toBe('1,0.3 1,0.301 6,0.3 6,0.301');
    expect(best.metrics[select].value).toBe(Math.max(...trials.map(({ metrics }) => metrics[select].value)));
    expect(best.params).toEqual(trials[best.trial].params);
    expect(best.metrics['gini@10'].interval).toBeNull();
  });

  test('the direction of select follows from the metric', () => {
    const { trials, best } = report.results.lowest;
    expect(trials[1].metrics.mpr.value).toBeLessThan(trials[0].metrics.mpr.value);
    expect(best.params.rank).toBe(6);
  });

  test("one at a time holds the other parameters at the model's own values", () => {
    expect(tried('single', 'rank', 'alpha').join(' ')).toBe('2,1 6,1 6,4');
  });

  test('random and TPE draw distinct points within the ranges, and go on where they stopped', async () => {
    for (const [name, count] of [
      ['random', 4],
      ['tpe', 12],
    ]) {
      const points = tried(name, 'rank', 'reg');
      expect(new Set(points.map(String)).size).toBe(count);
      expect(points.filter(([rank, reg]) => !Number.isInteger(rank) || rank > 20 || reg < 0.01 || reg > 3)).toEqual([]);
    }
    const { results } = await runShared(studies(5));
    expect(results.random.trials.map(({ status }) => status)).toEqual([...Array(4).fill('reused'), 'ran']);
    expect(results.tpe.trials.map(({ status }) => status)).toEqual([...Array(12).fill('reused'), 'ran']);
  });

  test('advice names an edge of the grid, and a winner that cannot be told from the runner-up', () => {
    expect(warned(report, 'best-at-edge').find(({ stage }) => stage === 'lowest').message).toMatch(/rank above 6\.$/);
    const unclear = warned(report, 'winner-unclear').map(({ stage }) => stage);
    expect(unclear).toContain('grid');
    expect(unclear).not.toContain('lowest');
  });

  test.each(['users', 'rows'])('cross-validation over %s gives the mean and sd of its folds', async (by) => {
    const dealt = folds(split, { count: 2, by });
    const side = (node) => new plays.constructor(node);
    const alone = dealt.rounds.map(({ train, heldOut }) =>
      gridSearch(model, { split: splitGiven({ train: side(train), validation: side(heldOut) }), grid: {}, select }),
    );
    const { results } = await runShared({
      cv: gridSearch(model, { split: dealt, grid: { rank: [1, 6] }, select }),
      first: alone[0],
      second: alone[1],
    });
    const [a, b] = [results.first, results.second].map(({ best }) => best.metrics[select].value);
    expect(results.cv.folds).toBe(2);
    expect(results.cv.best.metrics[select].value).toBeCloseTo((a + b) / 2, 12);
    expect(results.cv.best.metrics[select].sd).toBeCloseTo(Math.abs(a - b) / Math.SQRT2, 12);
    expect(results.cv.protocol.pairs).toBe(results.first.protocol.pairs + results.second.protocol.pairs);
  });

  test('a grid can vary the preparation, and the winner takes its own along', async () => {
    const log = (train) => train.weigh('log');
    const prepare = { starved: (train) => train.filter((row) => row.value > 25), log };
    const chosen = gridSearch(model, { split, grid: { prepare }, select });
    const { results, stages } = await runShared({
      chosen,
      test: evaluate({ als: chosen.best }, { split, metrics: [select] }),
      direct: evaluate({ als: model }, { split: split.prepareTrain(log), metrics: [select] }),
    });
    expect(results.chosen.trials.map(({ params }) => params.prepare)).toEqual(['starved', 'log']);
    expect(results.test.models.als.params.prepare).toBe('log');
    expect(results.test.models.als.metrics).toEqual(results.direct.models.als.metrics);
    expect(stages.filter(({ status }) => status === 'skipped').map(({ name }) => name)).toEqual([
      'refit_starved_matrix',
    ]);
  });

  test('nothing of the test rows reaches the choice', async () => {
    const against = (test) => {
      const given = splitGiven({ train: split.train, validation: split.validation, test });
      const chosen = gridSearch(model, { split: given, grid: { rank: [1, 6] }, select });
      return runShared({ chosen, test: evaluate({ als: chosen.best }, { split: given, metrics: [select] }) });
    };
    const [first, second] = [await against(split.test), await against(pairs('u1 unheard, u2 a299'))];
    expect(ran(second)).toContain('test');
    expect(second.results.chosen.trials.map(({ status }) => status)).toEqual(['reused', 'reused']);
    expect(second.results.chosen.best).toEqual(first.results.chosen.best);
  });
});

describe('evaluations', () => {
  test('a search that may have seen the test rows is pointed out', async () => {
    const winner = (on) => gridSearch(popularity(), { split: on, grid: {}, select }).best;
    const other = winner(splitPerUser(plays, { validation: 0.15, seed: 2 }));
    const models = {
      sound: winner(split),
      other,
      direct: winner(splitGiven({ train: split.train, validation: split.test })),
      chained: gridSearch(other, { split, grid: {}, select }).best,
    };
    const report = await runShared({ test: evaluate(models, { split, metrics: [select] }) });
    expect(warned(report, 'test-rows-in-search').map(({ message }) => message.split("'")[1])).toEqual([
      'other',
      'direct',
      'chained',
    ]);
  });

  test('errors that cover different pairs, no pairs or weighted values are pointed out', async () => {
    const given = splitGiven({ train: pairs('ann a 5, bob b 1, bob c 2, cat a 3'), validation: pairs('ann b, ann c') });
    const prepare = {
      all: (train) => train.weigh('log'),
      some: (train) => train.filter((row) => row.item !== 'c').weigh('log'),
      none: (train) => train.filter((row) => row.item === 'a'),
    };
    const report = await runShared({
      search: gridSearch(als({ feedback: 'explicit', rank: 1 }), { split: given, grid: { prepare }, select: 'rmse' }),
    });
    const outcomes = report.results.search.trials.map((trial) => trial.droppedPairs ?? trial.error.code);
    expect(outcomes).toEqual([0, 1, 'nothing-to-score']);
    expect(warned(report, 'pairs-differ')[0].message).toContain('from 1 to 2 pairs');
    expect(warned(report, 'error-on-weighted-values')).toHaveLength(1);
  });

  test('models are compared in pairs, broken down, and advised on', async () => {
    const chosen = gridSearch(model, { split, grid: {}, select, excludeSeen: false });
    const metrics = [select, 'rmse', 'coverage@10'];
    const report = await runShared({
      test: evaluate({ good: model, chosen: chosen.best, popular: popularity() }, { split, metrics }),
      alone: evaluate({ poor: als({ feedback: 'explicit', rank: 2 }) }, { split, metrics: [select, 'rmse'] }),
    });
    const { models, comparisons, users } = report.results.test;
    const gap = comparisons.find(({ a, b, metric }) => a === 'good' && b === 'popular' && metric === select);
    expect(comparisons).toHaveLength(3 * 2);
    expect(gap.difference).toBeCloseTo(models.good.metrics[select].value - models.popular.metrics[select].value, 12);
    expect(gap.interval.low).toBeGreaterThan(0);
    expect(gap.p).toBeGreaterThan(gap.uncorrectedP);
    expect(gap.p).toBeLessThan(0.001);
    expect(comparisons.find(({ a, b }) => a === 'good' && b === 'chosen')).toMatchObject({ difference: 0, p: 1 });

    const groups = models.good.byUserActivity;
    const weighted = groups.reduce((sum, group) => sum + group.users * group.metrics[select].value, 0);
    expect(groups).toHaveLength(4);
    expect(weighted / users).toBeCloseTo(models.good.metrics[select].value, 12);
    expect(models.popular.byItemPopularity.find(({ group }) => group === 'tail').metrics[select].value).toBe(0);

    expect(warned(report, 'protocol-differs').map(({ message }) => message)).toEqual([
      expect.stringMatching(/^'chosen' .* excludeSeen/),
    ]);
    expect(warned(report, 'error-on-implicit-scores').map(({ stage }) => stage)).toEqual(['test', 'test', 'test']);
    expect(warned(report, 'no-better-than-popularity').map(({ stage }) => stage)).toEqual(['alone']);
    expect(Object.keys(report.results.alone.models)).toEqual(['poor']);
  });

  test('each penalty, and nonnegative on both engines, gives a fit of its own that beats popularity', async () => {
    const base = { rank: 6, iterations: 8 };
    const models = {
      count: als({ ...base, reg: 0.3 }),
      plain: als({ ...base, reg: 10, penalty: 'plain' }),
      frequency: als({ ...base, reg: 0.02, penalty: 'frequency' }),
      native: als({ ...base, reg: 0.3, nonnegative: true }),
      mllib: als({ ...base, reg: 0.3, nonnegative: true, engine: 'mllib' }),
    };
    const report = await runShared({ test: evaluate(models, { split, metrics: [select] }) });
    const figures = Object.values(report.results.test.models).map(({ metrics }) => metrics[select].value);
    expect(new Set(figures).size).toBe(5);
    expect(warned(report, 'no-better-than-popularity')).toEqual([]);
  });
});

describe.each(['native', 'mllib'])('hard settings on %s', (engine) => {
  const small = splitGiven({
    train: pairs('ann a 5, ann b 1, bob a 4, bob c 2, cat b 1, cat c 3, cat d 5'),
    validation: pairs('ann c 2, bob d 4, cat a 5'),
  });

  test.each(['implicit', 'explicit'])('with %s feedback, each works or fails clearly', async (feedback) => {
    const space = { reg: [0], rank: [1, 10], iterations: [100] };
    const base = als({ feedback, engine, rank: 10, iterations: 3 });
    const report = await runShared({
      search: search(base, { split: small, strategy: 'oneAtATime', space, select: 'ndcg@2', metrics: ['rmse'] }),
    });
    const [unregularised, ...others] = report.results.search.trials;
    expect(unregularised).toMatchObject({ status: 'failed', engine, error: { code: 'singular-system' } });
    expect(unregularised.metrics).toBeUndefined();
    expect(others.map(({ metrics }) => Number.isFinite(metrics.rmse.value))).not.toContain(false);
    expect(report.results.search.best.params.reg).toBe(0.1);
    expect(warned(report, 'failed-trials')).toHaveLength(1);
  });

  test('a search in which all fail, or a fit that does, stops the run with the cause', async () => {
    const singular = als({ feedback: 'explicit', engine, rank: 10, reg: 0, iterations: 3 });
    const error = await runShared({ search: gridSearch(singular, { split: small, grid: {}, select: 'rmse' }) }).catch(
      (caught) => caught,
    );
    expect(error).toMatchObject({ code: 'singular-system', report: { error: { kind: 'runtime', stage: 'search' } } });
    await expect(runShared({ model: fit(singular, small.train) })).rejects.toMatchObject({ code: 'singular-system' });
  });
});

describe('stored work', () => {
  const folder = folderWith({ 'listens.csv': listensCsv });
  const file = join(folder, 'listens.csv');
  const study = pipeline('study', { ranks: [1, 6], weigh: 'log', seed: 1 }, ({ ranks, weigh, seed }) => {
    const all = read(file).weigh(weigh);
    const parts = splitPerUser(all, { validation: 0.2, seed });
    const chosen = gridSearch(model, { split: parts, grid: { rank: ranks }, select });
    return { search: chosen, model: fit(chosen.best, all) };
  });
  const again = (params = {}, force = []) => spark.run(study, { root: join(folder, 'root'), params, force });
  let first;

  beforeAll(async () => {
    first = await again();
  });

  test('a second run does nothing and reports the same', async () => {
    const second = await again();
    expect(ran(second)).toEqual([]);
    expect(second.results.search.best).toEqual(first.results.search.best);
    expect(second.results.model).toEqual(first.results.model);
    expect(second.warnings).toEqual(first.warnings);
  });

  test('a new grid value runs one trial, and the same winner is not fitted again', async () => {
    const report = await again({ ranks: [1, 2, 6] });
    expect(report.results.search.trials.map(({ status }) => status)).toEqual(['reused', 'ran', 'reused']);
    expect(ran(report)).toEqual(['search']);
  });

  test('a parameter reruns only what depends on it', async () => {
    expect(ran(await again({ weigh: 'binary' }))).toEqual(['train_matrix', 'search', 'interactions_matrix', 'model']);
    expect(ran(await again({ seed: 2 }))).toEqual([
      'split',
      'train_ids',
      'validation_holdout',
      'train_matrix',
      'search',
    ]);
  });

  test('forcing a stage reruns it and all after it, with the same figures', async () => {
    const report = await again({}, ['train_matrix']);
    expect(ran(report)).toEqual(['train_matrix', 'search', 'model']);
    expect(report.results.search.best).toEqual(first.results.search.best);
    await expect(again({}, ['serach'])).rejects.toThrow("Did you mean 'search'?");
  });

  test('a truncated file is noticed and made again', async () => {
    const stored = join(first.stages.find(({ name }) => name === 'split').path, 'rows');
    const part = readdirSync(stored).find((name) => name.startsWith('part-'));
    truncateSync(join(stored, part), 10);
    expect(ran(await again())).toEqual(['split']);
  });

  test('a changed input reruns everything', async () => {
    writeFileSync(file, `${readFileSync(file, 'utf8')}u1,brand-new,3\n`);
    const report = await again();
    expect(ran(report)).toEqual(ran(first));
    expect(report.results.model.items).toBe(first.results.model.items + 1);
  });
});
