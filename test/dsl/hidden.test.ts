import { expect, test } from '@jest/globals';
import * as recloom from 'recloom';

const { als, annoy, csv, evaluate, fit, folds, gridSearch, pipeline, randomForest, splitRandom, sql } = recloom;

const table = csv('a.csv', { u: 'string', i: 'int' });
const plays = table.interactions({ user: 'u', item: 'i' });
const split = splitRandom(plays, { validation: 0.1, test: 0.1 });
const search = gridSearch(als(), { split, grid: {}, select: 'auc' });

test.each([
  ['a table', table, []],
  ['interactions', plays, []],
  ['a split', split, ['merge', 'prepareTrain', 'test', 'train', 'trainAndValidation', 'validation', 'withValidation']],
  ['a split of a table', splitRandom(table, { test: 0.1 }), ['test', 'train']],
  ['folds', folds(split), []],
  ['a search', search, ['best']],
  ['a model', search.best, []],
  ['a regressor', randomForest({ target: 'i', features: ['u'] }), []],
  ['an evaluation', evaluate({ als: als() }, { split, metrics: ['auc'] }), []],
  ['a fitted model', fit(als(), plays), []],
  ['an index', annoy(), []],
  ['a column of SQL', sql`1`.as('int'), []],
  ['a pipeline', pipeline('p', { table }), ['build', 'defaults', 'name']],
])('%s has no field but its public ones', (_, value, fields) => {
  expect(Object.keys(value).sort()).toEqual(fields);
});

test('folds have no method but their public ones, and the package exports no key', () => {
  const methods = Object.getOwnPropertyNames(Object.getPrototypeOf(folds(split)));
  expect(methods).toEqual(['constructor', 'merge', 'prepareTrain']);
  expect(Object.values(recloom).filter((value) => typeof value === 'symbol')).toEqual([]);
});
