import fc from 'fast-check';
import { rows } from 'recloom';
import { groups, sum } from './collect.js';

export const day = (count) => new Date(Date.UTC(2024, 0, 1) + count * 86_400_000);

const event = fc.record({
  item: fc.nat(24),
  value: fc.integer({ min: 1, max: 5 }),
  time: fc.nat(120).map((quarters) => day(quarters / 4)),
});

/** Users with 1 to 20 events. Pairs repeat, times tie, and every fifth user has one event twice. */
export function someEvents(users, seed) {
  const histories = fc.array(fc.noBias(event), { minLength: 1, maxLength: 20, size: 'max' });
  return fc
    .sample(histories, { seed, numRuns: users, unbiased: true })
    .flatMap((own, user) => [...own, ...(user % 5 ? [] : [own[0]])].map((each) => ({ user: `u${user}`, ...each })));
}

export const timed = (table) => table.interactions({ user: 'user', item: 'item', value: 'value', time: 'time' });

export const interactionsOf = (events) => timed(rows(events));

const values = (events) => events.map(({ value }) => value);
const latestTime = (events) => Math.max(...events.map(({ time }) => time));

export const MERGES = {
  count: (events) => events.length,
  sum: (events) => sum(values(events)),
  mean: (events) => sum(values(events)) / events.length,
  max: (events) => Math.max(...values(events)),
  latest: (events) => Math.max(...values(events.filter(({ time }) => +time === latestTime(events)))),
};

export function merged(events, rule) {
  return groups(events, ({ user, item }) => `${user} ${item}`).map((pair) => ({
    ...pair[0],
    value: MERGES[rule](pair),
    time: new Date(latestTime(pair)),
  }));
}

/** Named interactions as one table, so that they cost one stage. */
export function together(named) {
  return Object.entries(named)
    .map(([name, each]) => each.toTable().derive((_, name) => ({ name }), name))
    .reduce((a, b) => a.union(b));
}

export function apart(all) {
  const unnamed = ({ user, item, value, time }) => ({ user, item, value, time });
  return Object.fromEntries(groups(all, ({ name }) => name).map((own) => [own[0].name, own.map(unnamed)]));
}
