import { expect, test } from '@jest/globals';
import { Changes } from '../../../runner/plan/changes.js';

const step = (name, fields, more = {}) => ({
  name,
  isStage: true,
  is: { kind: 'Query', version: 1, fields, ...more.is },
  reads: more.reads ?? null,
  ...('isStage' in more && { isStage: more.isStage }),
});
const why = (before, after) =>
  new Changes({ steps: before }, { steps: after }).of('last').map(({ code, message }) => `${code}: ${message}`);

test('a parent that was only renamed is no change', () => {
  const steps = (name) => [step(name, { sql: 'a' }), step('last', { input: { step: name } })];
  expect(why(steps('one'), steps('two'))).toEqual([]);
});

test("a view's change is told at the stage that reads it, with only the words that differ", () => {
  const steps = (least) => [
    step('liked', { sql: `\n  SELECT a, b, c FROM input\n  WHERE plays > ${least}\n` }, { isStage: false }),
    step('last', { input: { step: 'liked' } }),
  ];
  expect(why(steps(1), steps(5))).toEqual(['definition-changed: in liked, sql: … WHERE plays > 1 → … WHERE plays > 5']);
});

test('a new version is named, and a field that came with it is not', () => {
  expect(why([step('last', {})], [step('last', { later: false }, { is: { version: 2 } })])).toEqual([
    'version-changed: this version of recloom works out Query differently',
  ]);
});

test('entries are matched by name, and fields are spelled as in TypeScript', () => {
  const model = (rate) => ({ kind: 'Sgd', version: 1, fields: { learning_rate: rate } });
  const models = (entries) => [step('last', { models: { entries: Object.entries(entries) } })];
  expect(why(models({ my_a: model(1), b: model(1) }), models({ my_a: model(2), c: model(1) }))).toEqual([
    'definition-changed: models.my_a.learningRate: 1 → 2',
    'definition-changed: models.c was added',
    'definition-changed: models.b was removed',
  ]);
});

test('files are named, up to three', () => {
  const reading = (files) => [step('last', {}, { reads: files })];
  const before = [
    ['a', 1, 0],
    ['b', 1, 0],
    ['same', 1, 0],
    ['gone', 1, 0],
  ];
  const after = [
    ['a', 2000, 0],
    ['b', 1, 1e9],
    ['same', 1, 0],
    ['new', 1, 0],
  ];
  expect(why(reading(before), reading(after))).toEqual([
    'file-changed: a has changed from 1 to 2,000 bytes',
    'file-changed: b was written again, at 1970-01-01T00:00:01.000Z',
    'file-changed: new is new',
    'file-changed: and so for 1 more file',
  ]);
});

test('a password is not shown', () => {
  const reading = (host) => [step('last', { path: `s3://me:hunter2@${host}/x\n` })];
  expect(why(reading('a'), reading('b'))).toEqual(["definition-changed: path: '[hidden]' → '[hidden]'"]);
});
