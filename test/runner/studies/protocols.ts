import { beforeAll, describe, expect, test } from '@jest/globals';
import { evaluate, popularity, splitGiven } from 'recloom';
import { pairs, values, warned } from './support.js';

export function protocolSuite(runShared) {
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
}
