import { describe, expect, test } from '@jest/globals';
import { evaluate, popularity, splitGiven } from 'recloom';
import { pairs, warned } from './support.js';

export function neighbourSuite(runShared) {
  describe('the models beside one', () => {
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
