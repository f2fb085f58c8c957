import { expect, test } from '@jest/globals';
import {
  als,
  compile,
  csv,
  evaluate,
  fit,
  gridSearch,
  lightfm,
  pipeline,
  popularity,
  recommend,
  scaling,
  splitGiven,
  splitPerUser,
} from 'recloom';

const tableAt = (path) => csv(path, { u: 'string', i: 'int' });
const playsAt = (path) => tableAt(path).interactions({ user: 'u', item: 'i' });
const plays = playsAt('plays.csv');
const split = splitPerUser(plays, { test: 0.1 });
const metrics = ['auc'];

/** In the order of the job, without the views and the results themselves. */
function stagesOf(results) {
  const steps = [...compile(pipeline('p', results)).script.matchAll(/^\w+ = (\w+)\(\s*"([^"]+)"/gm)];
  return steps.flatMap(([, type, name]) => (type === 'View' || name in results ? [] : name));
}

test('a step on another source is named for that source', () => {
  const given = splitGiven({ train: playsAt('train/*.csv'), test: playsAt('interactions_new.csv') }).merge('count');
  expect(stagesOf({ a: given.train, b: given.test, c: playsAt('more.csv') })).toEqual([
    ...['read_train', 'interactions', 'train_merged'],
    ...['read_interactions_new', 'interactions_new', 'test_merged'],
    ...['read_more', 'more_interactions'],
  ]);
});

test('files of one name are told apart by their folders', () => {
  expect(stagesOf({ a: tableAt('old/data.csv'), b: tableAt('new/data.csv') })).toEqual(['read_data', 'new_read_data']);
});

test('a step on the same source is named for the result or the model that needs it', () => {
  const stages = stagesOf({
    first: evaluate({ stars: als({ feedback: 'explicit' }), warp: lightfm() }, { split, metrics }),
    withSeen: evaluate({ warp: lightfm() }, { split, metrics, excludeSeen: false }),
    larger: evaluate({ als: als() }, { split: splitPerUser(plays, { test: 0.5 }), metrics }),
  });
  expect(stages.slice(2)).toEqual([
    ...['split', 'train_ids', 'test_holdout', 'summed_test_holdout', 'train_matrix', 'warp_train_matrix'],
    'with_seen_test_holdout',
    ...['larger_split', 'larger_train_ids', 'larger_test_holdout', 'larger_train_matrix'],
  ]);
});

test('once validation is carved out of train, the rows of both are the refit', () => {
  const carved = split.withValidation({ share: 0.1 });
  const search = gridSearch(als(), { split: carved, grid: {}, select: 'auc' });
  const stages = stagesOf({ search, final: evaluate({ als: search.best }, { split: carved, metrics }) });
  expect(stages.slice(2)).toEqual([
    ...['split', 'validation_split', 'train_ids', 'validation_holdout', 'train_matrix'],
    ...['refit_ids', 'test_holdout', 'refit_matrix'],
  ]);
});

test('a sample of everything and a fit to a merged part add no stage of their own', () => {
  const counted = splitPerUser(plays.sample({ fraction: 1 }), { test: 0.1 }).merge('count');
  const final = evaluate({ als: als(), popular: popularity() }, { split: counted, metrics });
  expect(stagesOf({ final, model: fit(als(), counted.train) })).toEqual([
    ...['read_plays', 'interactions', 'split', 'test_merged'],
    ...['train_ids', 'test_holdout', 'train_merged', 'train_matrix'],
  ]);
});

test("a model's lists among the results are a stage of that name", () => {
  const model = fit(als(), plays);
  const results = { model, short: recommend(model, { k: 1 }), long: recommend(model, { k: 9 }) };
  expect(stagesOf(results)).toEqual(['read_plays', 'interactions', 'interactions_ids', 'interactions_matrix']);
});

test('the steps of a scaling study are named for their share of the users', () => {
  const stages = stagesOf({ growth: scaling({ als: als() }, { split, fractions: [0.07], metrics }) });
  expect(stages.slice(3)).toEqual([
    'train_7pct',
    'test_7pct',
    'train_7pct_ids',
    'test_7pct_holdout',
    'train_7pct_matrix',
  ]);
});

test('joins and groups say with what and by what, and a number is the last resort', () => {
  const joined = tableAt('a.csv').join(tableAt('b.csv'), { on: ['u', 'i'] });
  const thrice = plays.sample({ fraction: 0.5 }).sample({ fraction: 0.5 }).sample({ fraction: 0.5 });
  expect(stagesOf({ counts: joined.groupBy('u').aggregate({ n: 'count' }), few: thrice })).toEqual([
    ...['read_a', 'read_b', 'joined_b', 'grouped_by_u'],
    ...['read_plays', 'interactions', 'sampled', 'few_sampled', 'sampled_2'],
  ]);
});
