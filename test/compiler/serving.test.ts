import { expect, test } from '@jest/globals';
import {
  als,
  annoy,
  compareIndexes,
  compile,
  fit,
  foldIn,
  hnsw,
  itemFactors,
  ivf,
  loadModel,
  pipeline,
  popularity,
  recommend,
  rows,
  similarItems,
  userFactors,
} from 'recloom';

const plays = rows([{ user: 'a', item: 1 }]).interactions({ user: 'user', item: 'item' });
const model = fit(als(), plays);
const indexes = { graph: hnsw() };
const compiled = (results) => compile(pipeline('test', results));

test.each([
  ['k must be a whole number from 1 to 100000, not 0', recommend(model, { k: 0 })],
  ['k must be a whole number from 1 to 100000, not undefined', similarItems(model)],
  ["recommend has no option 'exludeSeen'", recommend(model, { k: 1, exludeSeen: false })],
  ["users must be a table, or a list of ids of the model's type, 'string'", recommend(model, { k: 1, users: [7] })],
  ['allow must be a table, or a list', recommend(model, { k: 1, allow: 7 })],
  ["deny needs a column named 'item'", recommend(model, { k: 1, deny: rows([{ id: 1 }]) })],
  ["'item' is 'long', but the model's items are 'int'", similarItems(model, { k: 1, items: rows([{ item: 1n }]) })],
  ["'item' is 'int', but the model's items are 'string'", foldIn(loadModel('saved'), plays, { k: 1 })],
  ['foldIn needs an ALS model, and this one is popularity', foldIn(fit(popularity(), plays), plays, { k: 1 })],
  ['similarItems needs a model with factors', similarItems(fit(popularity(), plays), { k: 1 })],
  ['index must be annoy(…), hnsw(…) or ivf(…)', recommend(model, { k: 1, index: 'annoy' })],
  ['similarItems cannot use an index', similarItems(model, { k: 1, index: hnsw() })],
  ['annoy: trees must be a whole number', recommend(model, { k: 1, index: annoy({ trees: 0 }) })],
  ["itemNames: there is no column 'name'", fit(als(), plays, { itemNames: rows([{ item: 1, title: 'x' }]) })],
  ["loadModel: user must be one of 'string', 'int', 'long', 'double'", loadModel('saved', { user: 'text' })],
  ['factors', userFactors(model).filter((row) => row.factors.length > 1)],
  ['needs a column of single values', itemFactors(model).join(itemFactors(model), { on: 'factors', how: 'semi' })],
  ['needs at least one index', compareIndexes(model, { k: 5, indexes: {} })],
  ['need heldOut rows', compareIndexes(model, { k: 5, indexes, metrics: ['ndcg@5'] })],
  ...['ndcg@6', 'auc', 'rmse@5'].map((metric) => [
    `'${metric}' cannot be told from lists of 5 items`,
    compareIndexes(model, { k: 5, indexes, heldOut: plays, metrics: [metric] }),
  ]),
  [
    'cannot score a loaded model',
    compareIndexes(loadModel('saved'), { k: 5, indexes, heldOut: plays, metrics: ['ndcg@5'] }),
  ],
  ["'result' is not a result", ivf()],
])('refuses: %s', (message, result) => {
  expect(() => compiled({ result })).toThrow(message);
});

test('a library is asked for only when an index needs it', () => {
  const extras = (index) => compiled({ lists: recommend(model, { k: 1, index }) }).extras;
  expect([undefined, annoy(), hnsw(), ivf()].map(extras)).toEqual([[], ['annoy'], ['faiss'], ['faiss']]);
});

test("a model is fitted once, under its result's name, even if its uses come first", () => {
  const { script } = compiled({ lists: recommend(model, { k: 1 }), items: itemFactors(model), mine: model });
  expect(script.match(/\w+ = Fit\(/g)).toEqual(['mine = Fit(']);
});

test.each([
  ['recommend must be a fitted model', () => recommend(als(), { k: 1 })],
  ['compareIndexes must be a fitted model', () => compareIndexes(undefined, { k: 1, indexes })],
  ['users must be a table (of interactions, take .toTable())', () => recommend(model, { k: 1, users: plays })],
  ['foldIn must be interactions', () => foldIn(model, plays.toTable(), { k: 1 })],
])('refuses at once: %s', (message, call) => {
  expect(call).toThrow(message);
});
