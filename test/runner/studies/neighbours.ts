import { describe, expect, test } from '@jest/globals';
import { biases, evaluate, popularity, scaling, splitGiven } from 'recloom';
import { pairs, values, warned } from './support.js';

export function neighbourSuite(runShared) {
  describe('the models beside one', () => {
    const train = pairs('ann own, bob own, cat own, x p 1, y p 1, x q 5');
    const implicit = { popular: popularity(), total: popularity({ by: 'value' }) };

    test('do not change how its repeated held-out pairs are merged', async () => {
      // Ann's p is relevant by its sum, and not by its mean. `popular` lists p first, and the others q.
      const split = splitGiven({ train, test: pairs('ann p 2, ann p 2, bob q 4, cat q 5') });
      const scoring = { split, relevantFrom: 3, metrics: ['hitRate@1', 'mpr'] };
      const all = { ...implicit, biases: biases() };
      const report = await runShared({
        implicit: evaluate(implicit, scoring),
        explicit: evaluate({ biases: all.biases }, scoring),
        mixed: evaluate(all, scoring),
        unnamed: evaluate({ total: all.total, biases: all.biases }, scoring),
        growth: scaling(all, { ...scoring, fractions: [1], repeats: 1 }),
      });
      const { explicit, mixed, unnamed, growth } = report.results;
      const alone = { ...report.results.implicit.models, ...explicit.models };
      expect(values(alone.popular.metrics)).toEqual({ 'hitRate@1': 1 / 3, mpr: 9 / 13 });
      expect(values(alone.biases.metrics)).toEqual({ 'hitRate@1': 1, mpr: 0 });
      expect(unnamed.models.total.metrics).toEqual(alone.total.metrics);
      for (const name of Object.keys(all)) {
        expect(mixed.models[name].metrics).toEqual(alone[name].metrics);
        expect(mixed.models[name].byUserActivity).toEqual(alone[name].byUserActivity);
        expect(growth.models[name].points[0].metrics.mpr.mean).toBe(alone[name].metrics.mpr.value);
      }

      const gaps = mixed.comparisons.filter(({ metric }) => metric === 'hitRate@1');
      expect(gaps).toMatchObject([
        { a: 'popular', b: 'total', difference: expect.closeTo(-1 / 3) },
        { a: 'popular', b: 'biases', difference: -1 },
        { a: 'total', b: 'biases', difference: 0 },
      ]);
      expect(warned(report, 'protocol-differs').map(({ stage }) => stage)).toEqual(['mixed', 'unnamed', 'growth']);
      const advice = warned(report, 'no-better-than-popularity').filter(({ message }) => message.startsWith("'total'"));
      expect(advice.map(({ message }) => message)).toEqual(Array(3).fill(advice[0].message));
    });

    test('share one holdout where no held-out pair repeats', async () => {
      const split = splitGiven({ train, test: pairs('ann p, bob p') });
      const report = await runShared({
        test: evaluate({ ...implicit, biases: biases() }, { split, metrics: ['mpr'] }),
      });
      const holdouts = report.stages.filter(({ name }) => name.includes('holdout'));
      expect(holdouts.map(({ status }) => status)).toEqual(['ran', 'skipped']);
      expect(warned(report, 'protocol-differs')).toEqual([]);
    });

    test('do not change the popularity that it is held against', async () => {
      // Most users have p, which is what Ann and Bob go on to. Without the low values, q is first.
      const split = splitGiven({
        train: pairs('ann own 2, bob own 2, x p 1, y p 1, x q 5'),
        test: pairs('ann p, bob p'),
      }).prepareTrain((train) => train.filter((row) => row.value > 1));
      const scoring = { split, metrics: ['hitRate@1'] };
      const total = popularity({ by: 'value' });
      const report = await runShared({
        alone: evaluate({ total }, scoring),
        beside: evaluate({ total, popular: popularity() }, scoring),
      });
      expect(warned(report, 'no-better-than-popularity')).toMatchObject(
        ['alone', 'beside'].map((stage) => ({ stage, message: expect.stringContaining('hitRate@1 is -1,') })),
      );
    });
  });
}
