import { describe, expect, test } from '@jest/globals';
import {
  biases,
  compile,
  evaluate,
  fit,
  gridSearch,
  lightfm,
  pipeline,
  popularity,
  randomForest,
  rows,
  scaling,
  search,
  sgd,
  splitPerUser,
  splitRandom,
} from 'recloom';
import { useSpark } from 'recloom/testing';
import { terminalReport } from '../../report/terminal.js';
import { strictFaults } from '../report/support/strict.js';
import { folderWith } from '../support/cli.js';
import { listens, plays } from '../support/listens.js';

const spark = useSpark();

describe('recommenders', () => {
  const root = folderWith();
  const split = splitPerUser(plays.weigh('log'), { validation: 0.1, test: 0.1 });
  const artists = [...new Set(listens.map((row) => row.artist))];

  function study(genreOf) {
    const itemFeatures = rows(
      artists.map((item) => ({ item, "it's": genreOf(Number(item.slice(1))), length: item.length })),
    );
    const userFeatures = rows([{ user: 'u1', paying: true }]);
    const descent = gridSearch(sgd({ epochs: 3 }), {
      split,
      grid: { blocks: [1, 3], learningRate: [0.01, 1e30] },
      select: 'rmse',
    });
    const hybrid = gridSearch(lightfm({ userFeatures, itemFeatures }), {
      split,
      grid: { loss: ['warp', 'bpr'] },
      select: 'ndcg@10',
    });
    const popular = gridSearch(popularity(), { split, grid: { by: ['users', 'value'] }, select: 'ndcg@10' });
    const models = {
      sgd: descent.best,
      hybrid: hybrid.best,
      popular: popular.best,
      rated: popularity({ by: 'rating' }),
      biases: biases(),
    };
    const test = evaluate(models, { split, metrics: ['ndcg@10'] });
    const growth = scaling({ sgd: descent.best }, { split, fractions: [1], repeats: 1, metrics: ['rmse'] });
    return pipeline('models', { descent, hybrid, test, growth, saved: fit(descent.best, split.train) });
  }

  test('each is searched, evaluated and stored by content, its features included', async () => {
    const report = await spark.run(
      study((artist) => `genre ${artist % 6}`),
      { root },
    );

    const { descent, test, growth, saved } = report.results;
    const ndcg = (name) => test.models[name].metrics['ndcg@10'].value;
    expect(descent.trials.map((trial) => trial.epochs?.length ?? trial.error.code)).toEqual([
      3,
      'diverged',
      3,
      'diverged',
    ]);
    expect(saved).toMatchObject({ rank: 12, epochs: descent.trials[descent.best.trial].epochs });
    expect(growth.models.sgd.points[0].epochs).toEqual(test.models.sgd.epochs);
    expect(report.warnings).toContainEqual({
      code: 'winner-unclear',
      stage: 'descent',
      message: expect.stringContaining('differs from the winner only in blocks, so any gap in rmse is chance.'),
    });
    expect(ndcg('hybrid')).toBeGreaterThan(1.5 * ndcg('popular'));
    expect(test.models.rated.params).toEqual({ by: 'rating', damping: 5 });
    expect(report.warnings.map(({ code }) => code)).toContain('few-features');
    expect(strictFaults(report)).toEqual([]);
    expect(terminalReport(report)).toMatch(/sgd: loss [\d.]+ after the first epoch, [\d.]+ after 3/);

    const { results } = await spark.run(
      study((artist) => `genre ${artist % 5}`),
      { root },
    );

    const refitted = Object.keys(results.test.models).filter((name) => results.test.models[name].status === 'ran');
    expect(refitted).toEqual(['hybrid']);
    expect(results.test.models.sgd.epochs).toEqual(test.models.sgd.epochs);
    expect(results.test.models.hybrid.metrics['ndcg@10'].value).toBeLessThan(ndcg('hybrid'));
  });

  test('only LightFM needs its extra', () => {
    const extrasOf = (model) => compile(pipeline('one', { model: fit(model, plays) })).extras;
    expect([extrasOf(lightfm()), extrasOf(sgd())]).toEqual([['lightfm'], []]);
  });

  test.each([
    [sgd({ learningRate: 0 }), 'sgd: learningRate must be a number above 0, not 0.'],
    [popularity({ by: 'users', damping: 1 }), "popularity has no option 'damping'."],
    [lightfm({ itemFeatures: rows([{ id: 'a1', genre: 'pop' }]) }), "itemFeatures needs a column named 'item'."],
    [
      lightfm({ itemFeatures: rows([{ item: 1, genre: 'pop' }]) }),
      "'item' is 'int' on one side and 'string' on the other.",
    ],
  ])('mistake %# is found before anything runs', (model, message) => {
    expect(() => compile(pipeline('wrong', { model: fit(model, plays) }))).toThrow(message);
  });
});

describe('a random forest', () => {
  // Many rows are identical, and two columns have the names that the split would like for its own.
  const table = rows(
    Array.from({ length: 600 }, (_, row) => ({
      'play `count`': (row % 3) * 10 + (row % 2),
      part: ['SE', 'DE', null][row % 3],
      row_hash: row % 2 === 0,
      age: row % 7,
    })),
  );
  const target = 'play `count`';
  const split = splitRandom(table, { validation: 0.2, test: 0.2, seed: 1 });
  const forest = randomForest({ target, features: ['part', 'row_hash'], trees: 10, partitions: 1 });
  const blind = randomForest({ target, features: ['age'], trees: 2, partitions: 1 });

  function study(depth) {
    const found = search(forest, { split, strategy: 'oneAtATime', space: { depth, bins: [2] }, select: 'mse' });
    const test = evaluate({ forest: found.best, blind }, { split, metrics: ['mse', 'rmse'] });
    return pipeline('forest', { found, test, testRows: split.test });
  }

  test('is searched, evaluated, shown and stored by content', async () => {
    const root = folderWith();
    const report = await spark.run(study([1]), { root });

    const { found, test, testRows } = report.results;
    const { metrics, importance } = test.models.forest;
    expect(found.trials.map((trial) => trial.targetEncoded)).toEqual([[], ['part']]);
    expect(test.rows).toBe(testRows.rows);
    expect(Math.abs(test.rows - 120)).toBeLessThan(30);
    expect(test.mean.metrics.mse.value).toBeCloseTo(67, -1.3);
    expect(metrics.mse.interval.high).toBeLessThan(test.mean.metrics.mse.value / 2);
    expect(metrics.rmse.value ** 2).toBeCloseTo(metrics.mse.value);
    expect(importance.part.value).toBeGreaterThan(10 * Math.abs(importance.row_hash.value));
    expect(test.comparisons[0]).toMatchObject({ a: 'forest', b: 'blind', metric: 'mse' });
    expect(test.comparisons[0].interval.high).toBeLessThan(0);
    const weak = report.warnings.filter(({ code }) => code === 'no-better-than-mean');
    expect(report.warnings.map(({ code }) => code)).not.toContain('test-rows-in-search');
    expect(weak.map(({ message }) => message.split(' ')[0])).toEqual(["'blind'"]);
    expect(strictFaults(report)).toEqual([]);
    expect(terminalReport(report)).toMatch(
      /predicting the mean gives mse [^]*\(the mean\)[^]*rise in mse when shuffled/,
    );

    const wider = await spark.run(study([1, 2]), { root });
    expect(wider.results.found.trials.map((trial) => trial.status)).toEqual(['reused', 'ran', 'reused']);
  });

  const tested = (models, options = {}) => evaluate(models, { split, metrics: ['mse'], ...options });

  test.each([
    [() => tested({ a: randomForest({ target, features: ['aeg'] }) }), "there is no column 'aeg'"],
    [() => tested({ a: randomForest({ target: 'part', features: ['age'] }) }), 'needs a column of numbers'],
    [() => tested({ a: randomForest({ target, features: [target] }) }), 'cannot be a feature too'],
    [() => tested({ blind, b: randomForest({ target: 'age', features: ['part'] }) }), 'cannot compare models of'],
    [() => tested({ blind }, { metrics: ['ndcg@10'] }), "metric must be one of 'mse', 'rmse', 'mae'"],
    [() => tested({ blind }, { split: splitRandom(table, { validation: 0.1 }) }), 'The split has no test part.'],
    [() => tested({ blind }, { split: splitRandom(plays, { test: 0.1 }) }), 'must be a split of a table'],
    [() => tested({ blind, biases: biases() }), 'must be a random forest'],
    [() => gridSearch(blind, { split, grid: { target: ['age'] }, select: 'mse' }), "cannot vary 'target'"],
  ])('mistake %# is found before anything runs', (result, message) => {
    expect(() => compile(pipeline('wrong', { result: result() }))).toThrow(message);
  });
});
