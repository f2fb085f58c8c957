import { beforeAll, expect, test } from '@jest/globals';
import { rows, splitRandom } from 'recloom';
import { collectAll, expectRows, expectShare, failureOf, groups, keyOf, sqlOf } from './support/collect.js';
import { apart, interactionsOf, merged, MERGES, someEvents, together } from './support/events.js';

const EVENTS = someEvents(300, 1);
const events = interactionsOf(EVENTS);
const usersOf = (some) => new Set(some.map(({ user }) => user));

/** A solid block, and a chain that comes apart one link at each pass. */
const CHAIN = ['ax', 'ay', 'bx', 'by', 'cy', 'cp', 'dp', 'dq'].map(([user, item]) => ({ user, item, value: 1 }));
const chain = rows(CHAIN).interactions({ user: 'user', item: 'item' });

function kept(some, minPerUser, minPerItem) {
  const count = (side, row) => some.filter((other) => other[side] === row[side]).length;
  const left = some.filter((row) => count('user', row) >= minPerUser && count('item', row) >= minPerItem);
  return left.length === some.length ? left : kept(left, minPerUser, minPerItem);
}

export function interactionsSuite(spark) {
  let got;
  beforeAll(async () => {
    const half = events.sample({ fraction: 0.5, seed: 1 });
    const parts = splitRandom(events, { validation: 0.3, test: 0.3 });
    const { all, ...rest } = await collectAll(spark, {
      all: together({
        ...Object.fromEntries(Object.keys(MERGES).map((rule) => [rule, events.merge(rule)])),
        weighed: events.weigh('log').filter((row) => row.value > 3),
        derived: events.derive(({ value }, factor) => ({ value: value * factor }), 2),
        unioned: events.union(events.filter((row) => row.value > 3)),
        train: parts.train,
        validation: parts.validation,
        known: parts.merge('max').prepareTrain((train) => train.filter((row) => row.value > 3)).trainAndValidation,
        half,
        fifth: events.sample({ fraction: 0.2, seed: 1 }),
        quarter: half.sample({ fraction: 0.5, seed: 1 }),
        heldOutOfHalf: splitRandom(half, { test: 0.5, seed: 1 }).test,
        users: events.sample({ fraction: 0.3, by: 'users' }),
        spared: events.sample({ fraction: 0.3, by: 'users', keepUsersOf: [events.filter((row) => row.item === 0)] }),
      }),
      core: chain.keep({ minPerUser: 2, minPerItem: 2 }),
      popular: chain.keep({ minPerItem: 3 }),
    });
    got = { ...apart(all), ...rest };
  });

  test.each(Object.keys(MERGES))("merge('%s')", (rule) => {
    expectRows(got[rule], merged(EVENTS, rule));
  });

  test('derive replaces a role and keeps the others, and union keeps repeats', () => {
    expectRows(
      got.derived,
      EVENTS.map((row) => ({ ...row, value: 2 * row.value })),
    );
    expectRows(got.unioned, [...EVENTS, ...EVENTS.filter(({ value }) => value > 3)]);
  });

  test('trainAndValidation is merged and prepared as one set', () => {
    expectRows(
      got.known,
      merged([...got.train, ...got.validation], 'max').filter(({ value }) => value > 3),
    );
  });

  test('a weighting leaves the rows raw', () => {
    expectRows(
      got.weighed,
      EVENTS.filter(({ value }) => value > 3),
    );
  });

  test('keep goes on to a fixed point, and a row without a value counts 1', () => {
    expect(sqlOf(chain)).toContain('SELECT `user` AS user, `item` AS item, double(1) AS value FROM input');
    expectRows(got.core, kept(CHAIN, 2, 2));
    expect(got.core).toHaveLength(4);
    expectRows(got.popular, kept(CHAIN, 1, 3));
  });

  test('a smaller sample is a part of a larger one', () => {
    expectShare(got.half.length, EVENTS.length, 0.5);
    expectShare(got.fifth.length, EVENTS.length, 0.2);
    const [all, half] = [EVENTS, got.half].map((some) => new Set(some.map(keyOf)));
    expect(got.half.filter((row) => !all.has(keyOf(row)))).toEqual([]);
    expect(got.fifth.filter((row) => !half.has(keyOf(row)))).toEqual([]);
  });

  test('a sample skews no sample or split after it, even with the same seed', () => {
    expectShare(got.quarter.length, got.half.length, 0.5);
    expectShare(got.heldOutOfHalf.length, got.half.length, 0.5);
  });

  test('a sample of users takes them whole, with all those of keepUsersOf', () => {
    const drawn = usersOf(got.users);
    const listed = usersOf(EVENTS.filter(({ item }) => item === 0));
    expectShare(drawn.size, groups(EVENTS, ({ user }) => user).length, 0.3);
    expectRows(
      got.users,
      EVENTS.filter(({ user }) => drawn.has(user)),
    );
    expectRows(
      got.spared,
      EVENTS.filter(({ user }) => drawn.has(user) || listed.has(user)),
    );
  });

  const roles = { user: 'u', item: 'i', value: 'v' };
  const some = rows([
    { u: 'a', i: 1, v: 0 },
    { u: null, i: 2, v: 1 },
  ]);
  test.each([
    ['a null id', some.interactions(roles), 'null-role', "The user column, 'u', is null in 1 of 2 rows."],
    [
      'an infinite value',
      some.derive((row) => ({ u: 'a', v: 1 / row.v })).interactions(roles),
      'null-role',
      "The value column, 'v', is null, NaN or infinite in 1 of 2 rows.",
    ],
    [
      'no rows',
      some.filter((row) => row.i > 2).interactions(roles),
      'no-rows',
      'No rows are left to make interactions of.',
    ],
    ['minimums that keep nothing', chain.keep({ minPerUser: 3, minPerItem: 2 }), 'no-rows', 'This step keeps no rows.'],
  ])('%s stops the run', async (_, table, code, message) => {
    expect(await failureOf(spark, table)).toMatchObject({ code, message, kind: 'input' });
  });
}
