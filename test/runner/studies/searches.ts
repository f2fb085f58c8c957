import { beforeAll, describe, expect, test } from '@jest/globals';
import { evaluate, folds, gridSearch, search, splitGiven } from 'recloom';
import { ROUNDS } from '../../../dsl/hidden.js';
import { model, pairs, plays, ran, select, split, warned } from './support.js';

export function searchSuite(runShared) {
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
        expect(points.filter(([rank, reg]) => !Number.isInteger(rank) || rank > 20 || reg < 0.01 || reg > 3)).toEqual(
          [],
        );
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
      const alone = dealt[ROUNDS].map(({ train, heldOut }) =>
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
}
