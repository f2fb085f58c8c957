import { describe, expect, test } from '@jest/globals';
import { als, biases, evaluate, gridSearch, popularity, splitGiven, splitPerUser } from 'recloom';
import { model, pairs, plays, select, split, warned } from './support.js';

export function evaluationSuite(runShared) {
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
      const given = splitGiven({
        train: pairs('ann a 5, bob b 1, bob c 2, cat a 3'),
        validation: pairs('ann b, ann c'),
      });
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
      const byError = gridSearch(biases(), { split, grid: {}, select: 'rmse', excludeSeen: false });
      const report = await runShared({
        unaffected: evaluate({ biases: byError.best }, { split, metrics: ['rmse'] }),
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
}
