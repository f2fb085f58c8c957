import { expect, test } from '@jest/globals';
import { als, compile, embed, fit, graph, pipeline, popularity, profile, rows, scaling, splitPerUser } from 'recloom';

const plays = rows([{ user: 'a', item: 1 }]).interactions({ user: 'user', item: 'item' });
const people = rows([{ user: 'a', country: 'SE', tags: { rock: 1 } }]);
const model = fit(als(), plays);
const study = { split: splitPerUser(plays, { test: 0.2 }), fractions: [0.5, 1], metrics: ['map@5'] };

const compiled = (result) => compile(pipeline('analysis', { result }));

test.each([
  ['profile: top must be a whole number from 1 to 1000, not 0', profile(people, { top: 0 })],
  ["graph has no option 'itemName'.\n  Did you mean 'itemNames'?", graph(plays, { itemName: people })],
  ["graph: itemNames needs a column named 'item'", graph(plays, { itemNames: people })],
  ['graph: pairs needs both by and from', graph(plays, { pairs: { by: 'country' } })],
  ["no column 'county'.\n  Did you mean 'country'?", graph(plays, { pairs: { by: 'county', from: people } })],
  ['pairs.by needs a column of single values', graph(plays, { pairs: { by: 'tags', from: people } })],
  ["'int', but the graph's users are 'string'", graph(plays, { pairs: { by: 'user', from: rows([{ user: 1 }]) } })],
  ['pairs.only lists values of no column', graph(plays, { pairs: { only: ['SE'] } })],
  ['only must be a list of 1 to 100', graph(plays, { pairs: { by: 'country', from: people, only: 'SE' } })],
  ['maxPerUser must be a whole number of 2 or more', graph(plays, { pairs: { maxPerUser: 1 } })],
  ["side must be one of 'user', 'item', not 'items'", embed(model, { side: 'items' })],
  ['sample must be a whole number from 5 to 200000', embed(model, { sample: 200_001 })],
  ['embed: labels needs both by and from', embed(model, { labels: people })],
  ['embed: labels needs both by and from', embed(model, { labels: '' })],
  ["labels.from needs a column named 'item'", embed(model, { labels: { by: 'country', from: people } })],
  ['popularity has no learnt factors to draw', embed(fit(popularity(), plays))],
  ['fractions must be a list of different numbers', scaling({ als: als() }, { ...study, fractions: [10, 50] })],
  ['fractions must be a list of different numbers', scaling({ als: als() }, { ...study, fractions: undefined })],
  ["scaling has no option 'repeat'.\n  Did you mean 'repeats'?", scaling({ als: als() }, { ...study, repeat: 2 })],
  [
    'needs a split with a test part',
    scaling({ als: als() }, { ...study, split: splitPerUser(plays, { validation: 0.2 }) }),
  ],
  ['scaling needs at least one model', scaling({}, study)],
])('refuses, with its line: %s', (message, result) => {
  expect(() => compiled(result)).toThrow(message);
  expect(() => compiled(result)).toThrow(/^test\/compiler\/analysis\.test\.ts:\d+: /);
});

test.each([
  ['profile must be a table', () => profile(study.split)],
  ['graph must be interactions', () => graph(people)],
  ['pairs must be true, or as', () => graph(plays, { pairs: 'country' })],
  ['embed must be a fitted model', () => embed(als())],
  ['scaling: each entry of { name: model } must be a model', () => scaling({ model }, study)],
])('refuses at once: %s', (message, call) => {
  expect(call).toThrow(message);
});

test('UMAP is installed only for a pipeline that uses it', () => {
  expect([embed(model), embed(model, { method: 'pca' })].map((each) => compiled(each).extras)).toEqual([['umap'], []]);
});
