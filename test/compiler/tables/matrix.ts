import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from '@jest/globals';
import { als, fit, pipeline, popularity, rows } from 'recloom';
import { failureOf, groups, readFolders, sum } from './support/collect.js';
import { interactionsOf, merged, someEvents } from './support/events.js';

const EVENTS = someEvents(40, 2).map((event) => ({ ...event, value: event.value - 1 }));
const events = interactionsOf(EVENTS);
const SUMMED = merged(EVENTS, 'sum');
const mapped = (change) => SUMMED.map((pair) => ({ ...pair, value: change(pair.value, pair) }));
const ratings = als({ feedback: 'explicit', rank: 1, iterations: 1 });

function bm25(k1, b) {
  const users = groups(SUMMED, ({ user }) => user).length;
  const meanLength = sum(SUMMED.map(({ value }) => value)) / users;
  return mapped((value, { user, item }) => {
    const length = sum(SUMMED.filter((pair) => pair.user === user).map((pair) => pair.value));
    const met = SUMMED.filter((pair) => pair.item === item).length;
    const idf = Math.log(1 + (users - met + 0.5) / (met + 0.5));
    return value && (idf * value * (k1 + 1)) / (value + k1 * (1 - b + (b * length) / meanLength));
  });
}

const untimed = rows(EVENTS).interactions({ user: 'user', item: 'item', value: 'value' });

/** What is fitted, the pairs that it should be fitted to, and what the report should say of repeats. */
const CASES = {
  'amounts are summed': [fit(popularity(), events), SUMMED, 'their values were summed'],
  'the latest rating counts': [fit(ratings, events), merged(EVENTS, 'latest'), 'the latest value was kept'],
  'ratings without times are averaged': [fit(ratings, untimed), merged(EVENTS, 'mean'), 'their mean was taken'],
  'a chosen merge, made binary': [
    fit(popularity(), events.merge('max').weigh('binary')),
    mapped((value) => Number(value > 0)),
  ],
  'clip, then log': [
    fit(popularity(), events.weigh('clip', { min: 1, max: 5 }).weigh('log')),
    mapped((value) => Math.log1p(Math.min(Math.max(value, 1), 5))),
    'summed',
  ],
  bm25: [fit(popularity(), events.weigh('bm25')), bm25(1.2, 0.75), 'summed'],
  'bm25 where a value of 0 would be divided by 0': [
    fit(popularity(), events.weigh('bm25', { k1: 0, b: 1 })),
    bm25(0, 1),
    'summed',
  ],
};

const TEXTS = ['007', '7', '7.0', ' 7', 'A', 'a', 'é', ...Array.from({ length: 30 }, (_, index) => `u${index}`)];
const LONGS = [-1n, 2n, 10n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n];
const CLOSE_IDS = TEXTS.flatMap((user) => LONGS.map((item) => ({ user, item }))).reverse();

const kindOf = ({ path }) => JSON.parse(readFileSync(`${path}/../manifest.json`, 'utf8')).kind;

export function matrixSuite(spark) {
  let report, stored;
  const inputOf = (name, kind) => {
    const { inputs } = report.stages.find((stage) => stage.name === name);
    return report.stages.find((stage) => kindOf(stage) === kind && inputs.includes(stage.name)).name;
  };
  const idsOf = (name, side) => stored[inputOf(inputOf(name, 'Matrix'), 'Ids')].filter((row) => row[side] !== null);

  beforeAll(async () => {
    const fits = Object.fromEntries(Object.entries(CASES).map(([name, [fitted]]) => [name, fitted]));
    const ids = fit(popularity(), rows(CLOSE_IDS).interactions({ user: 'user', item: 'item' }));
    report = await spark.run(pipeline('matrices', { ...fits, ids }));
    const wanted = report.stages.filter((stage) => ['Matrix', 'Ids'].includes(kindOf(stage)));
    stored = await readFolders(Object.fromEntries(wanted.map(({ name, path }) => [name, `${path}/rows`])));
  });

  test.each(Object.keys(CASES))('%s', (name) => {
    const [, expected, said] = CASES[name];
    const matrix = inputOf(name, 'Matrix');
    const [users, items] = ['user', 'item'].map(
      (side) => new Map(idsOf(name, side).map((row) => [row[side], row.index])),
    );
    const values = new Map(stored[matrix].map(({ user, item, value }) => [`${user} ${item}`, value]));
    expect(stored[matrix]).toHaveLength(expected.length);
    for (const { user, item, value } of expected)
      expect(values.get(`${users.get(user)} ${items.get(item)}`)).toBeCloseTo(value, 5);

    const repeated = merged(EVENTS, 'count').filter(({ value }) => value > 1).length;
    const warning = {
      code: 'merged-pairs',
      stage: matrix,
      message: expect.stringMatching(`^${repeated} training pairs .*${said}`),
    };
    expect(report.warnings.filter(({ stage }) => stage === matrix)).toEqual(said ? [warning] : []);
  });

  test('ids that look alike stay distinct, and get dense indexes in their order', () => {
    const indexed = (side) => idsOf('ids', side).map((row) => [row[side], row.index]);
    expect(indexed('user')).toEqual(TEXTS.toSorted().map((id, index) => [id, index]));
    expect(indexed('item')).toEqual(LONGS.map((id, index) => [id, index]));
    expect(stored[inputOf('ids', 'Matrix')]).toHaveLength(CLOSE_IDS.length);
  });

  test('a weight that is not finite stops the run', async () => {
    const debts = rows([{ user: 1, item: 1, value: -1 }]).interactions({ user: 'user', item: 'item', value: 'value' });
    expect(await failureOf(spark, fit(popularity(), debts.weigh('log')))).toMatchObject({ code: 'bad-weight' });
  });
}
