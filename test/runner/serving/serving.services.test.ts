import { appendFileSync, cpSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from '@jest/globals';
import {
  als,
  annoy,
  compareIndexes,
  evaluate,
  fit,
  foldIn,
  gridSearch,
  hnsw,
  itemFactors,
  ivf,
  loadModel,
  parquet,
  pipeline,
  recommend,
  rows,
  similarItems,
  splitPerUser,
  userFactors,
} from 'recloom';
import { useSpark } from 'recloom/testing';
import { terminalReport } from '../../../report/terminal.js';
import { strictFaults } from '../../report/support/strict.js';
import { folderWith, recloom } from '../../support/cli.js';
import { listens } from '../../support/listens.js';
import { cosine, dot, expectHead, grouped, ranked, vectorsOf } from './support.js';

const spark = useSpark();
const folder = folderWith();
const root = join(folder, 'root');

// Items are longs beyond what a double can tell apart.
const itemOf = (artist) => 2n ** 60n + BigInt(artist.slice(1));
const events = listens.map(({ listener, artist, plays }) => ({ user: listener, item: itemOf(artist), value: plays }));
const roles = { user: 'user', item: 'item', value: 'value' };
const split = splitPerUser(rows(events).interactions(roles).weigh('log').weigh('bm25'), { test: 0.2, seed: 1 });
// Up to rank 16 the fit's last step is an exact solve for the users, which folding in must then repeat.
const settings = als({ rank: 8, alpha: 5, iterations: 4 });
const names = rows(
  [...new Set(events.map(({ item }) => item))].map((item) => ({ item, name: `Band ${item % 1000n}` })),
);
const model = fit(settings, split.train, { itemNames: names });

const [hit, other, nowhere] = [itemOf('a0'), itemOf('a1'), 5n];
const allowed = Array.from({ length: 12 }, (_, artist) => itemOf(`a${artist}`));
const newcomers = rows([
  { user: 'new', item: hit, value: 2 },
  { user: 'new', item: other, value: 7 },
  { user: 'new', item: hit, value: 3 },
  { user: 'new', item: nowhere, value: 9 },
  { user: 'stranger', item: nowhere, value: 1 },
]);
const indexes = {
  trees: annoy({ trees: 3, searchK: 10_000 }),
  graph: hnsw(),
  every: ivf({ lists: 8, probes: 8 }),
  one: ivf({ lists: 8, probes: 1 }),
};
const metrics = ['ndcg@10', 'recall@5', 'coverage@10'];
const everyone = recommend(model, { k: 10 });
const some = recommend(model, { k: 10, users: ['u3', 'nobody', 'u3'], allow: allowed, deny: rows([{ item: hit }]) });

const study = pipeline('serving', {
  model,
  train: split.train,
  everyone,
  some,
  similar: similarItems(model, { k: 5, items: [hit, other, nowhere] }),
  folded: foldIn(model, split.train.toTable().union(newcomers).interactions(roles), { k: 10 }),
  indexed: recommend(model, { k: 40, index: indexes.one }),
  compared: compareIndexes(model, { indexes, k: 10, heldOut: split.test, metrics }),
  tested: evaluate({ als: settings }, { split, metrics }),
  csv: some
    .filter((row) => row.rank === 1)
    .join(names, { on: 'item' })
    .export(join(folder, 'best.csv')),
  factorsCsv: itemFactors(model).export(join(folder, 'items.csv')),
});

let report, tables, users, items, seen, chart;

const LIST = { user: 'string', rank: 'int', item: 'long', score: 'double?', source: 'string' };
const stored = ({ path }, columns) => spark.collect(parquet(path, columns));
const unseen = (user, ranking) => ranking.filter(({ item }) => !seen.get(user).some((row) => row.item === item));
const rankingFor = (user) =>
  unseen(
    user,
    ranked(items, (vector) => dot(vector, users.get(user))),
  );
const listOf = (table, user) => tables[table].filter((row) => row.user === user);

beforeAll(async () => {
  report = await spark.run(study, { root });
  const { results } = report;
  tables = { similar: await stored(results.similar, { item: 'long', rank: 'int', similar: 'long', score: 'double?' }) };
  for (const name of ['everyone', 'some', 'folded', 'indexed']) tables[name] = await stored(results[name], LIST);
  const saved = loadModel(results.model.path, { item: 'long' });
  users = vectorsOf(await spark.collect(userFactors(saved)), 'user');
  items = vectorsOf(await spark.collect(itemFactors(saved)), 'item');
  const train = await stored(results.train, { user: 'string', item: 'long' });
  seen = grouped(train, 'user');
  const listeners = grouped(train, 'item');
  chart = ranked(items, (_, item) => listeners.get(item).length).map(({ item }) => item);
});

describe('lists', () => {
  test('every user gets the best unseen items by the exported factors', () => {
    expect([users.size, items.size]).toEqual([200, report.results.model.items]);
    for (const user of users.keys()) expectHead(listOf('everyone', user), rankingFor(user), 10);
    expect(new Set(tables.everyone.map(({ source }) => source))).toEqual(new Set(['model']));
  });

  test('allow and deny bound all lists, and an unknown user gets popular items, marked so', () => {
    const offered = (item) => allowed.includes(item) && item !== hit;
    expectHead(
      listOf('some', 'u3'),
      rankingFor('u3').filter(({ item }) => offered(item)),
      10,
    );
    const popular = chart.filter(offered).slice(0, 10);
    expect(listOf('some', 'nobody')).toEqual(
      popular.map((item, place) => ({ user: 'nobody', rank: place + 1, item, score: null, source: 'popular' })),
    );
    expect(report.warnings).toContainEqual(
      expect.objectContaining({ code: 'popular-fallback', message: expect.stringContaining('1 of 2 users') }),
    );
  });

  test('similar items are the nearest by cosine, never the item itself', () => {
    const lists = grouped(tables.similar, 'item');
    for (const item of [hit, other]) {
      const ranking = ranked(items, (vector) => cosine(vector, items.get(item))).filter((row) => row.item !== item);
      expectHead(lists.get(item), ranking, 5, 'similar');
    }
    expect(lists.get(nowhere).map(({ similar }) => similar)).toEqual(chart.slice(0, 5));
  });

  test("folding in a known user's raw rows gives back the fitted user, through both weightings", () => {
    for (const user of users.keys()) expectHead(listOf('folded', user), rankingFor(user), 10);
    expect(listOf('folded', 'stranger').map(({ item, source }) => [item, source])).toEqual(
      chart.slice(0, 10).map((item) => [item, 'popular']),
    );
  });

  test('lists and factors export as CSV', () => {
    const [header, ...lines] = readFileSync(join(folder, 'best.csv'), 'utf8').trim().split('\n');
    const { item } = listOf('some', 'nobody')[0];
    expect(header).toBe('user,rank,item,score,source,name');
    expect(lines).toContain(`nobody,1,${item},,popular,Band ${item % 1000n}`);
    const [, id, vector] = /^(\d+),"(.*)"$/m.exec(readFileSync(join(folder, 'items.csv'), 'utf8'));
    expect(JSON.parse(vector).map(Math.fround)).toEqual(items.get(BigInt(id)));
  });

  test('a rerun does nothing', async () => {
    const again = await spark.run(study, { root });
    expect(again.stages.filter(({ status }) => status !== 'reused')).toEqual([]);
    expect(again.results.compared).toEqual(report.results.compared);
  });
});

describe('indexes', () => {
  test("exact search has evaluate's metrics, and so has an index that looks everywhere", () => {
    const { compared, tested } = report.results;
    expect(compared.users).toBe(tested.users);
    for (const search of [compared.exact, compared.indexes.trees, compared.indexes.every]) {
      for (const metric of metrics)
        expect(search.metrics[metric].value).toBeCloseTo(tested.models.als.metrics[metric].value, 9);
    }
    expect([compared.indexes.trees.overlap, compared.indexes.every.overlap]).toEqual([1, 1]);
    expect(compared.indexes.graph.overlap).toBeGreaterThan(0.95);
    expect(compared.indexes.one.overlap).toBeLessThan(0.9);
    expect(compared.indexes.one.metrics['ndcg@10'].value).not.toBe(compared.exact.metrics['ndcg@10'].value);
  });

  test('each is saved, and built once however it is searched', () => {
    expect(report.results.compared.indexes.one.path).toBe(report.results.compared.indexes.every.path);
    for (const { path, bytes } of Object.values(report.results.compared.indexes))
      expect(statSync(path).size).toBe(bytes);
  });

  test('the job writes no field that the schema lacks', () => {
    expect(strictFaults(report)).toEqual([]);
  });

  test('the report names just those that are slower than exact search', () => {
    const slower = Object.entries(report.results.compared.indexes).filter(([, { speedup }]) => speedup < 1);
    const warned = report.warnings.filter(({ code }) => code === 'exact-is-faster');
    expect(warned.flatMap(({ message }) => message.match(/'\w+'/g))).toEqual(slower.map(([name]) => `'${name}'`));
    expect(terminalReport(report)).toMatch(
      /search +queries\/s +speed +overlap@10 +ndcg@10.* build time\n +exact .*\n +trees /,
    );
  });

  test('one serves full lists of unseen items, with their true scores in order', () => {
    for (const user of users.keys()) {
      const list = listOf('indexed', user);
      expectHead(
        list,
        rankingFor(user).filter(({ item }) => list.some((row) => row.item === item)),
        40,
      );
      expect(list).toHaveLength(40);
    }
  });
});

describe('loadModel', () => {
  const copy = join(folder, 'copy [1]');
  const use = (loaded) => spark.run(pipeline('use', { loaded, lists: recommend(loaded, { k: 10 }) }), { root });

  test('a copy gives the same lists, with ids as text unless told, and is keyed by its content', async () => {
    cpSync(report.results.model.path, copy, { recursive: true });
    const first = await use(loadModel(copy));
    expect(await stored(first.results.lists, { ...LIST, item: 'string' })).toEqual(
      tables.everyone.map((row) => ({ ...row, item: String(row.item) })),
    );
    // A model's folder holds no names, and no values to order a history by.
    const samples = report.results.model.samples.map(({ history, recommended, ...sample }) => ({
      ...sample,
      history: history.map(() => ({ item: expect.any(String), name: null })),
      recommended: recommended.map((entry) => ({ ...entry, name: null })),
    }));
    expect(first.results.loaded).toEqual({ ...report.results.model, path: copy, itemNames: null, samples });
    expect(report.results.model.samples.flatMap(({ recommended }) => recommended).some(({ name }) => name)).toBe(true);
    expect((await use(loadModel(copy))).stages.at(-1).status).toBe('reused');
    cpSync(report.results.model.path, copy, { recursive: true });
    expect((await use(loadModel(copy))).stages.at(-1).status).toBe('reused');
    appendFileSync(join(copy, 'recloom.json'), '\n');
    expect((await use(loadModel(copy))).stages.at(-1).status).toBe('ran');
  });

  test('a wrong type of id, a wrong folder and a lost file are refused', async () => {
    await expect(use(loadModel(copy, { item: 'int' }))).rejects.toMatchObject({ code: 'id-type' });
    await expect(use(loadModel(folder))).rejects.toMatchObject({ code: 'no-model' });
    rmSync(
      join(
        copy,
        'userFactors',
        readdirSync(join(copy, 'userFactors')).find((name) => name.startsWith('part')),
      ),
    );
    await expect(use(loadModel(copy))).rejects.toMatchObject({ code: 'damaged-model' });
  });
});

test('ratings, fitted by MLlib with the preparation that a search chose, serve from the saved model', async () => {
  const ratings = listens
    .map(({ listener, artist, plays }) => ({
      user: Number(listener.slice(1)),
      item: artist,
      value: 1 + (plays % 5),
      time: new Date(0),
    }))
    .filter(({ user }) => user < 30);
  const timed = (values) => rows(values).interactions({ ...roles, time: 'time' });
  const parts = splitPerUser(timed(ratings), { validation: 0.2, seed: 1 });
  const { best } = gridSearch(als({ feedback: 'explicit', rank: 3, iterations: 2, engine: 'mllib' }), {
    split: parts,
    grid: { prepare: { trimmed: (train) => train.filter((row) => row.user !== 0 && row.item !== 'a0') } },
    select: 'rmse',
  });
  const fitted = (await spark.run(pipeline('fit', { model: fit(best, timed(ratings)) }))).results.model;

  const loaded = loadModel(fitted.path, { user: 'int' });
  const own = ratings.filter(({ user }) => user === 1);
  const earlier = { ...own[0], value: 100, time: new Date(-1) };
  const { results } = await spark.run(
    pipeline('serve', {
      lists: recommend(loaded, { k: 1000, users: [0, 1] }),
      folded: foldIn(loaded, timed([earlier, ...own]), { k: 1000 }),
      compared: compareIndexes(loaded, { k: 5, sample: 7, indexes: { all: ivf() } }),
    }),
  );
  const columns = { ...LIST, user: 'int', item: 'string' };
  const lists = grouped(await stored(results.lists, columns), 'user');
  for (const [user, source] of ['popular', 'model'].entries()) {
    const left = new Set(ratings.map(({ item }) => item));
    for (const row of [{ item: 'a0' }, ...ratings.filter((each) => each.user === user)]) left.delete(row.item);
    const fittedItems = [...left].filter((item) => ratings.some((row) => row.item === item && row.user !== 0));
    expect(
      lists
        .get(user)
        .map((row) => [row.item, row.source])
        .sort(),
    ).toEqual(fittedItems.map((item) => [item, source]).sort());
  }
  expectHead(await stored(results.folded, columns), lists.get(1), 1000);
  expect(results.compared).toMatchObject({ users: 7, protocol: null, indexes: { all: { overlap: 1, metrics: {} } } });
});

describe('recloom recommend', () => {
  const ask = (...args) => recloom(['recommend', ...args, '--root', root]);
  const askJson = async (...args) => JSON.parse((await ask(report.run, ...args, '--json')).stdout);

  test.each([
    ['everyone', 'u7', ['--user', 'u7'], []],
    ['folded', 'new', ['--items', [hit, other, hit, nowhere].join(), '--values', '2,7,3,9'], ['5']],
  ])('agrees with the job: %s', async (table, user, args, unknown) => {
    const list = listOf(table, user).map(({ rank, item, score }) => ({
      rank,
      item: String(item),
      score: expect.closeTo(score, 5),
      name: `Band ${item % 1000n}`,
    }));
    expect(await askJson(...args)).toEqual({ format: 1, source: 'model', unknown, items: list });
  });

  test('takes the latest run by default, also in a root that has moved', async () => {
    const moved = join(folderWith(), 'moved');
    renameSync(root, moved);
    const args = ['recommend', '--model', 'model', '--user', 'u7', '--json', '--root', moved];
    const { stdout } = await recloom(args).finally(() => renameSync(moved, root));
    expect(JSON.parse(stdout)).toEqual(await askJson('--user', 'u7'));
  });

  test('shows popular items for an unknown user, and says so', async () => {
    const { stdout, stderr } = await ask('latest', '--model', 'model', '--user', 'nobody', '-k', '1');
    expect(stdout.split('\n').map((line) => line.split(/ {2,}/))).toEqual([
      ['rank', 'item', 'name'],
      ['1', String(chart[0]), `Band ${chart[0] % 1000n}`],
    ]);
    expect(stderr).toBe("The model does not know the user 'nobody'.\nThese are the most popular items.");
  });

  test.each([
    [['latest'], 'Say for whom'],
    [['never', '--user', 'u1'], "There is no run 'never'"],
    [['latest', '--items', '1,2', '--values', '1'], 'one number for each'],
    [['latest', '--model', 'model', '--items', String(hit), '--values', '-4'], 'not finite'],
  ])('refuses %j', async (args, message) => {
    expect(await ask(...args)).toMatchObject({ exitCode: 2, stdout: '', stderr: expect.stringContaining(message) });
  });
});
