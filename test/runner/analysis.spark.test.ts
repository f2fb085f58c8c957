import { join } from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import {
  als,
  csv,
  embed,
  evaluate,
  fit,
  graph,
  jsonLines,
  parquet,
  pipeline,
  popularity,
  profile,
  rows,
  scaling,
  splitPerUser,
} from 'recloom';
import { useSpark } from 'recloom/testing';
import { NO_LABEL, unpackPoints } from '../../report/page/embedding/points.js';
import { terminalReport } from '../../report/terminal.js';
import { strictFaults } from '../report/support/strict.js';
import { folderWith } from '../support/cli.js';
import { listens, plays } from '../support/listens.js';

const spark = useSpark();

// As on Goodreads: a book's genres are counted under another id, and a count may be null.
const artists = [...new Set(listens.map(({ artist }) => artist))];
const genreOf = (artist) => [null, 'folk', 'jazz'][artists.indexOf(artist) % 3];
const counts = (artist) => (genreOf(artist) ? { pop: 1, rock: null, [genreOf(artist)]: 2 } : { rock: null });
const folder = folderWith({
  'ids.csv': ['item,work', ...artists.map((artist) => `${artist},w${artist}`)].join('\n'),
  'genres.json': artists.map((artist) => JSON.stringify({ work: `w${artist}`, genres: counts(artist) })).join('\n'),
});
const genres = jsonLines(join(folder, 'genres.json'), { work: 'string', genres: 'map<int?>' })
  .topKey('genres', { as: 'genre' })
  .join(csv(join(folder, 'ids.csv'), { item: 'string', work: 'string' }), { on: 'work' });

const nameOf = (artist) => `</script> ${artist}`;
const itemNames = rows(artists.map((item) => ({ item, name: nameOf(item) })));
const split = splitPerUser(plays, { test: 0.2 });
const models = { als: als({ rank: 4, iterations: 3, seed: 3 }), popular: popularity() };
const fitted = fit(models.als, split.train, { itemNames });

// Users and items share their ids, which are doubles. User 1 has item 2 twice, and user 3 dislikes an item.
const tiny = rows(
  ['1 2 1', '1 2 4', '1 3 1', '1 4 1', '2 2 1', '2 3 1', '2 4 1', '3 1 -1'].map((line) => {
    const [user, item, value] = line.split(' ').map(Number);
    return { user, item, value };
  }),
  { user: 'double', item: 'double', value: 'double' },
).interactions({ user: 'user', item: 'item', value: 'value' });
const ages = rows([0.5, 30, 30, null, null, null].map((age) => ({ user: 1, age })));

const study = pipeline('analysis', {
  profile: profile(tiny, { top: 1 }),
  graph: graph(tiny, {
    itemNames: rows([{ item: 2, name: 'Two' }]),
    pairs: { by: 'age', from: ages, only: [30, 99], maxPerUser: 2 },
  }),
  plot: embed(fitted, {
    method: 'pca',
    sample: 100,
    labels: { by: 'genre', from: genres },
  }),
  few: embed(fitted, { side: 'user', method: 'pca', sample: 10, seed: 1 }),
  more: embed(fitted, { side: 'user', method: 'pca', sample: 30, seed: 1 }),
  growth: scaling(models, { split, fractions: [1, 0.5], repeats: 2, metrics: ['map@10'] }),
  test: evaluate(models, { split, metrics: ['map@10'] }),
});

const root = join(folder, 'root');
let report;
beforeAll(async () => {
  report = await spark.run(study, { root });
}, 300_000);

test('a profile of interactions counts rows and pairs apart', () => {
  const { rows, columns, interactions } = report.results.profile;
  expect([rows, columns.user.top, columns.value.distribution.mean]).toEqual([8, [{ value: '1', count: 4 }], 9 / 8]);
  expect(interactions).toMatchObject({ users: 3, items: 4, pairs: 7, density: 7 / 12 });
  expect(interactions.usersPerItem.cumulative).toEqual([
    { degree: 1, share: 1 / 4 },
    { degree: 2, share: 1 },
  ]);
});

test('a user and an item with one id are two nodes, and repeated rows one edge', () => {
  const { edges, degree, components } = report.results.graph;
  expect([edges, degree[0]]).toEqual([7, { item: '2', name: 'Two', users: 2, value: 6 }]);
  expect(components.largest).toMatchObject([
    { users: 2, items: 3 },
    { users: 1, items: 1, examples: [{ item: '1', name: null }] },
  ]);
});

test('a cap, a group without users and negative weights are all reported', () => {
  const { pairs, pageRank } = report.results.graph;
  expect(pairs.cap).toEqual({ maxPerUser: 2, users: 2, edges: 2 });
  expect(pairs.groups).toEqual([
    { value: '30', users: 1, top: [{ a: { item: '2', name: 'Two' }, b: { item: '3', name: null }, users: 1 }] },
    { value: '99', users: 0, top: [] },
  ]);
  expect(pageRank.twoWay.weighted).toBeNull();
  const codes = report.warnings.filter(({ stage }) => stage === 'graph').map(({ code }) => code);
  expect(codes).toEqual(['negative-weights', 'pairs-capped', 'empty-group']);
});

test("the report's points are the stored ones, with the model's names and each item's top genre", async () => {
  const { path, points, labels, sampled } = report.results.plot;
  const columns = { item: 'string', x: 'double', y: 'double', name: 'string', label: 'string?' } as const;
  const stored = await spark.collect(parquet(path, columns));
  const { x, y, label, names } = unpackPoints(points);
  expect([sampled, stored.length, new Set(names).size]).toEqual([100, 100, 100]);
  for (const point of stored) {
    const index = names.indexOf(nameOf(point.item));
    const shown = label[index] === NO_LABEL ? null : labels.values[label[index]].label;
    expect([point.label, shown]).toEqual([genreOf(point.item), genreOf(point.item)]);
    expect(Math.hypot(x[index] - point.x, y[index] - point.y)).toBeLessThan(1e-4);
  }
});

test('users without names or labels show their ids, and a small sample is part of a larger one', () => {
  const [few, more] = [report.results.few, report.results.more].map(({ points }) => unpackPoints(points).names);
  expect([few.length, more.length, report.results.few.labels]).toEqual([10, 30, null]);
  expect(more).toEqual(expect.arrayContaining(few));
  expect(listens.map(({ listener }) => listener)).toEqual(expect.arrayContaining(more));
});

test('the first repeat on all users is the evaluation, and a later one has another seed', () => {
  const { growth, test } = report.results;
  expect(growth.sizes.map(({ fraction }) => fraction)).toEqual([0.5, 1]);
  expect(growth.sizes[1].protocol).toEqual(test.protocol);
  expect(Math.abs(growth.sizes[0].users - 100)).toBeLessThan(25);
  expect(growth.sizes[0].protocol.coldUsers).toBe(0);

  const { values, mean, sd } = growth.models.als.points[1].metrics['map@10'];
  expect(values[0]).toBe(test.models.als.metrics['map@10'].value);
  expect(values[1]).not.toBe(values[0]);
  expect(mean).toBeCloseTo((values[0] + values[1]) / 2, 12);
  expect(sd).toBeCloseTo(Math.abs(values[0] - values[1]) / Math.SQRT2, 12);
});

test('a model without a seed is still run for each repeat', () => {
  const { reused, seconds, metrics } = report.results.growth.models.popular.points[1];
  expect([reused, metrics['map@10'].sd]).toEqual([0, 0]);
  expect(new Set([...seconds.fit.values, ...seconds.score.values]).size).toBeGreaterThan(2);
});

test('a rerun reuses everything, and tells the same', async () => {
  const again = await spark.run(study, { root });
  expect(again.stages.filter(({ status }) => status !== 'reused')).toEqual([]);
  for (const name of ['profile', 'graph', 'plot']) expect(again.results[name]).toEqual(report.results[name]);
  expect(again.results.growth.models.als.points[0]).toEqual({
    ...report.results.growth.models.als.points[0],
    reused: 2,
  });
  expect(again.warnings).toEqual(report.warnings);
});

test('the job writes no field that the schema lacks', () => {
  expect(strictFaults(report)).toEqual([]);
});

test('the terminal shows each result', () => {
  const text = terminalReport(report);
  expect(text).toContain('3 users, 4 items, 7 pairs; density 58.3%');
  expect(text).toMatch(/30 +1 +Two +3 +1\n/);
  expect(text).toMatch(/plot: 100 of \d+ items by PCA/);
  expect(text).toMatch(/als +50% .* ± .* native/);
});
