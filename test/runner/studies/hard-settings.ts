import { describe, expect, test } from '@jest/globals';
import { als, fit, gridSearch, search, splitGiven } from 'recloom';
import { pairs, warned } from './support.js';

export function hardSettingsSuite(runShared) {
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
      expect(others.map(({ metrics }) => Number.isFinite(metrics.rmse.value))).toEqual([true, true, true]);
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
}
