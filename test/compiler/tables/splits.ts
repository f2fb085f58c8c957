import { beforeAll, expect, test } from '@jest/globals';
import { folds, rows, splitByTime, splitByUser, splitGiven, splitLastOut, splitPerUser, splitRandom } from 'recloom';
import { ROUNDS } from '../../../dsl/hidden.js';
import { Interactions } from '../../../dsl/interactions.js';
import { collectAll, expectRows, expectShare, failureOf, groups, keyOf } from './support/collect.js';
import { apart, day, interactionsOf, merged, someEvents, timed, together } from './support/events.js';

const EVENTS = someEvents(300, 3);
const HISTORIES = groups(EVENTS, ({ user }) => user);
const PARTS = ['train', 'validation', 'test'];
const SHARES = { validation: 0.2, test: 0.3 };

const SPLITS = {
  perUser: (events) => splitPerUser(events, { ...SHARES, seed: 1 }),
  byUser: (events) => splitByUser(events, { ...SHARES, returned: 0.25 }),
  random: (events) => splitRandom(events, SHARES),
  lastOut: (events) => splitLastOut(events, { validation: 1, test: 2 }),
  byShareOfTime: (events) => splitByTime(events, SHARES),
  byDate: (events) => splitByTime(events, { validation: day(20), test: day(25) }),
  carved: (events) => SPLITS.perUser(events).withValidation({ share: 0.5, seed: 1 }),
  carvedByTime: (events) =>
    SPLITS.byDate(events).withValidation((train) => splitByTime(train, { validation: day(10) })),
};

function partsOf(splits) {
  return Object.fromEntries(
    Object.entries(splits).flatMap(([name, split]) => PARTS.map((part) => [`${name} ${part}`, split[part]])),
  );
}

function everySplit(events) {
  const sides = ['users', 'rows'].flatMap((by) =>
    folds(events, { count: 3, by })[ROUNDS].flatMap(({ train, heldOut }, fold) => [
      [`${by} ${fold} train`, new Interactions(train)],
      [`${by} ${fold} heldOut`, new Interactions(heldOut)],
    ]),
  );
  const splits = Object.fromEntries(Object.entries(SPLITS).map(([name, split]) => [name, split(events)]));
  return together({ ...partsOf(splits), ...Object.fromEntries(sides), sample: events.sample({ fraction: 0.5 }) });
}

function variants(events) {
  const split = SPLITS.perUser(events);
  const { train, validation, test } = split;
  const given = splitGiven({ train, validation, test });
  return together({
    ...partsOf({
      given,
      counted: split.merge('count'),
      prepared: split.merge('count').prepareTrain((own) => own.filter((row) => row.value > 1)),
    }),
    refit: given.trainAndValidation,
    testAlone: splitPerUser(events, { test: SHARES.test, seed: 1 }).test,
    reseeded: splitPerUser(events, { ...SHARES, seed: 2 }).test,
  });
}

const times = (some) => some.map(({ time }) => +time);
const own = (some, [{ user }]) => some.filter((row) => row.user === user);

export function splitsSuite(spark, otherSpark) {
  let got, elsewhere;
  const parts = (name) => PARTS.map((part) => got[`${name} ${part}`]);

  beforeAll(async () => {
    const events = interactionsOf(EVENTS);
    const [here, there] = await Promise.all([
      collectAll(spark, { all: everySplit(events), more: variants(events) }),
      collectAll(otherSpark, { all: everySplit(timed(rows(EVENTS.toReversed()).repartition(2))) }),
    ]);
    got = apart([...here.all, ...here.more]);
    elsewhere = apart(there.all);
  });

  test.each([...Object.keys(SPLITS), 'given'])('the parts of %s hold each row once', (name) => {
    expectRows(parts(name).flat(), EVENTS);
  });

  test('nothing changes with the order of the rows or the number of partitions', () => {
    expect(Object.keys(elsewhere)).toHaveLength(Object.keys(SPLITS).length * 3 + 13);
    for (const [name, some] of Object.entries(elsewhere)) expectRows(some, got[name]);
  });

  test.each(['perUser', 'byUser', 'lastOut', 'carved'])('%s leaves every user a row in train', (name) => {
    expect(groups(parts(name)[0], ({ user }) => user)).toHaveLength(HISTORIES.length);
  });

  test("splitPerUser rounds each user's share up or down, without bias", () => {
    const [, validation, test] = parts('perUser');
    for (const history of HISTORIES) {
      expect(Math.abs(own(test, history).length - history.length * 0.3)).toBeLessThan(1);
      expect(Math.abs(own([...test, ...validation], history).length - history.length * 0.5)).toBeLessThan(1);
    }
    // Each user's rounding has a standard deviation of at most a half.
    expect(Math.abs(test.length - EVENTS.length * 0.3)).toBeLessThan(2 * Math.sqrt(HISTORIES.length));
  });

  test('test depends on the seed, but not on validation', () => {
    expectRows(got.testAlone, got['perUser test']);
    expectRows(got['carved test'], got['perUser test']);
    expect(got.reseeded.map(keyOf)).not.toEqual(got['perUser test'].map(keyOf));
  });

  test('splitByUser holds out different users in each part, and returns a share of their rows', () => {
    const [train, validation, test] = parts('byUser');
    const several = HISTORIES.filter((history) => history.length > 1);
    const [validated, tested] = [validation, test].map((part) =>
      several.filter((history) => own(part, history).length > 0),
    );
    expectShare(validated.length, several.length, 0.2);
    expectShare(tested.length, several.length, 0.3);
    expect(tested.filter((history) => validated.includes(history))).toEqual([]);
    for (const history of [...validated, ...tested])
      expect(Math.abs(own(train, history).length - history.length / 4)).toBeLessThan(1);
  });

  test('splitRandom and withValidation hold out their shares', () => {
    expectShare(got['random validation'].length, EVENTS.length, 0.2);
    expectShare(got['random test'].length, EVENTS.length, 0.3);
    expectShare(got['carved validation'].length, EVENTS.length - got['carved test'].length, 0.5);
  });

  test("splitLastOut takes each user's last rows", () => {
    for (const history of HISTORIES) {
      const latestFirst = times(history)
        .sort((a, b) => b - a)
        .slice(0, -1);
      const [, validation, test] = parts('lastOut').map((part) => times(own(part, history)).sort((a, b) => b - a));
      expect([test, validation]).toEqual([latestFirst.slice(0, 2), latestFirst.slice(2, 3)]);
    }
  });

  test.each(['byShareOfTime', 'byDate', 'carvedByTime'])('%s leaks no future', (name) => {
    const [train, validation, test] = parts(name).map(times);
    expect(Math.max(...train)).toBeLessThan(Math.min(...validation));
    expect(Math.max(...validation)).toBeLessThan(Math.min(...test));
  });

  test('a part starts at its date, or at the first moment that keeps it within its share', () => {
    const start = (name) => Math.min(...times(got[name]));
    expect(['byDate validation', 'byDate test', 'carvedByTime validation'].map(start)).toEqual(
      [20, 25, 10].map((count) => +day(count)),
    );
    const latestFirst = times(EVENTS).sort((a, b) => b - a);
    const within = (share) => EVENTS.filter(({ time }) => time > latestFirst[Math.round(EVENTS.length * share)]);
    expectRows(got['byShareOfTime test'], within(0.3));
    expectRows(parts('byShareOfTime').slice(1).flat(), within(0.5));
  });

  test('merge counts within each part, and prepareTrain changes train alone', () => {
    const [train, validation, test] = parts('perUser').map((part) => merged(part, 'count'));
    [train, validation, test].forEach((part, index) => expectRows(parts('counted')[index], part));
    [train.filter(({ value }) => value > 1), validation, test].forEach((part, index) =>
      expectRows(parts('prepared')[index], part),
    );
    expectRows(got.refit, parts('perUser').slice(0, 2).flat());
  });

  test('folds hold out each row once, or each user once', () => {
    const heldOut = (by) => [0, 1, 2].map((fold) => got[`${by} ${fold} heldOut`]);
    for (const by of ['users', 'rows'])
      heldOut(by).forEach((some, fold) => expectRows([...some, ...got[`${by} ${fold} train`]], EVENTS));
    expectRows(heldOut('rows').flat(), EVENTS);
    for (const some of heldOut('rows')) expectShare(some.length, EVENTS.length, 1 / 3);
    for (const history of HISTORIES) {
      const counts = heldOut('users')
        .map((some) => own(some, history).length)
        .filter(Boolean);
      expect(counts).toHaveLength(history.length > 1 ? 1 : 0);
      expect(Math.abs((counts[0] ?? 0) - history.length / 2)).toBeLessThan(1);
    }
  });

  test('an empty part stops the run', async () => {
    const { train } = splitByTime(interactionsOf(EVENTS.slice(0, 3)), { test: day(99) });
    const message = "The split's test part is empty: none of the 3 rows fell in it.";
    expect(await failureOf(otherSpark, train)).toMatchObject({ code: 'empty-split', message });
  });
}
