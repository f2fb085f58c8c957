/** Both engines, through whole pipelines, against figures measured with stock PySpark and an independent scorer. */
import { beforeAll, describe, expect, test } from '@jest/globals';
import { als, csv, evaluate, gridSearch, pipeline, popularity, splitGiven, splitPerUser } from 'recloom';
import { useSpark } from 'recloom/testing';
import { folderWith } from '../support/cli.js';
import { describeWithSharedData, sharedData } from '../support/shared-data.js';

const ENGINES = ['native', 'mllib'];
const onBoth = (options) => Object.fromEntries(ENGINES.map((engine) => [engine, als({ ...options, engine })]));

function expectWithin2Percent(metrics, figures) {
  for (const [name, figure] of Object.entries(figures)) {
    expect({
      name,
      off: Math.abs(metrics[name].value / figure - 1) < 0.02 && 'under 2%',
      ...metrics[name],
    }).toMatchObject({
      off: 'under 2%',
    });
  }
}

describeWithSharedData('real data', () => {
  // MLlib needs the JVM at its full speed.
  const spark = useSpark({
    memory: '4g',
    properties: { 'spark.driver.defaultJavaOptions': '-XX:+UseParallelGC', 'spark.sql.shuffle.partitions': 2 },
  });
  const root = folderWith();

  describe('gowalla', () => {
    const part = (name) =>
      csv(sharedData(`gowalla/${name}.tsv.gz`), { user: 'int', item: 'int' }).interactions({
        user: 'user',
        item: 'item',
      });
    const split = splitGiven({ train: part('train'), test: part('test') });
    const settings = { feedback: 'implicit', rank: 64, reg: 0.05, iterations: 10 };
    let results;

    beforeAll(async () => {
      const unseen = evaluate(
        { popular: popularity(), ...onBoth({ ...settings, alpha: 10 }) },
        { split, metrics: ['recall@20', 'ndcg@20'] },
      );
      const seen = evaluate(onBoth({ ...settings, alpha: 1 }), {
        split,
        metrics: ['mapAll@100', 'precision@100', 'ndcg@100'],
        excludeSeen: false,
      });
      ({ results } = await spark.run(pipeline('gowalla', { unseen, seen }), { root }));
    }, 1_500_000);

    test('popularity', () => {
      const { metrics } = results.unseen.models.popular;
      expect(results.unseen.users).toBe(29_858);
      expect(metrics['recall@20'].value).toBeCloseTo(0.04163, 5);
      expect(metrics['ndcg@20'].value).toBeCloseTo(0.03169, 5);
    });

    test.each(ENGINES)('implicit ALS on %s', (engine) => {
      expect(results.unseen.models[engine].engine).toBe(engine);
      expectWithin2Percent(results.unseen.models[engine].metrics, { 'recall@20': 0.142, 'ndcg@20': 0.124 });
    });

    test.each(ENGINES)('implicit ALS on %s, seen items not excluded', (engine) => {
      const figures = { 'mapAll@100': 0.0397, 'precision@100': 0.01575, 'ndcg@100': 0.122 };
      expectWithin2Percent(results.seen.models[engine].metrics, figures);
    });
  });

  test('explicit ALS on ml-latest-small', async () => {
    const ratings = csv(sharedData('ml-latest-small/ratings.csv'), { userId: 'int', movieId: 'int', rating: 'double' });
    const all = ratings.interactions({ user: 'userId', item: 'movieId', value: 'rating' });
    const split = splitGiven({
      train: all.filter((row) => (row.user + row.item) % 5 !== 0),
      test: all.filter((row) => (row.user + row.item) % 5 === 0),
    });
    const models = onBoth({ feedback: 'explicit', rank: 10, reg: 0.15, iterations: 10 });
    const { results } = await spark.run(pipeline('movies', { test: evaluate(models, { split, metrics: ['rmse'] }) }));
    expect(results.test.protocol.pairs).toBe(20_042);
    for (const engine of ENGINES) {
      expect(results.test.models[engine].droppedPairs).toBe(20_042 - 19_246);
      expectWithin2Percent(results.test.models[engine].metrics, { rmse: 0.872 });
    }
  });

  test('on lastfm-2k, ALS beats popularity with intervals that do not overlap', async () => {
    const plays = csv(sharedData('lastfm-2k/user_artists.dat'), {
      userID: 'string',
      artistID: 'string',
      weight: 'double',
    })
      .filter((row) => row.weight > 1)
      .interactions({ user: 'userID', item: 'artistID', value: 'weight' })
      .keep({ minPerUser: 5 })
      .weigh('log');
    const split = splitPerUser(plays, { validation: 0.1, test: 0.1, seed: 1 });
    const grid = { rank: [16, 64], reg: [0.01, 0.1], alpha: [1, 10] };
    const search = gridSearch(als({ feedback: 'implicit', iterations: 10 }), { split, grid, select: 'ndcg@10' });
    const metrics = ['ndcg@10', 'recall@100'];
    const test = evaluate({ als: search.best, popular: popularity() }, { split, metrics });

    const { results } = await spark.run(pipeline('music', { search, test }));
    const { models } = results.test;
    expect(results.search.trials.map(({ engine }) => engine)).toEqual(Array(8).fill('native'));
    for (const metric of metrics) {
      expect(models.als.metrics[metric].interval.low).toBeGreaterThan(models.popular.metrics[metric].interval.high);
    }
  });
});
