/** A model and a result that the compiler has never heard of. */
import { expect, test } from '@jest/globals';
import {
  als,
  compile,
  csv,
  embed,
  evaluate,
  fit,
  foldIn,
  gridSearch,
  pipeline,
  similarItems,
  splitPerUser,
} from 'recloom';
import { NODE } from '../../dsl/hidden.js';
import { model } from '../../dsl/model.js';
import { reportEntryOf } from '../../dsl/result.js';
import { optional, wholeNumber } from '../../dsl/rules.js';
import { declareStage } from '../../dsl/stage.js';

const plays = csv('a.csv', { u: 'string', i: 'int' }).interactions({ user: 'u', item: 'i' });
const split = splitPerUser(plays, { validation: 0.1, test: 0.1 });
const scriptOf = (result) => compile(pipeline('p', { result })).script.replace(/\s+/g, '');

const KNN = { name: 'knn', className: 'Knn', defaults: { neighbors: 50 }, rules: { neighbors: wholeNumber(1) } };
const knn = (capabilities, options = {}) => model({ ...KNN, capabilities }, options);

test('a model is written, checked and searched by its own rules', () => {
  const searched = (grid) => gridSearch(knn([]), { split, grid, select: 'auc' });
  expect(scriptOf(searched({ neighbors: [5] }))).toContain('model=Knn(neighbors=50)');
  expect(() => scriptOf(searched({ neighbours: [5] }))).toThrow("Did you mean 'neighbors'");
  expect(() => scriptOf(fit(knn(['save'], { neighbors: 0 }), plays))).toThrow('knn: neighbors must be a whole number');
});

test.each([
  ['save', (fitted) => fitted, 'fit: knn cannot be saved.'],
  ['factors', (fitted) => similarItems(fitted, { k: 1 }), 'knn has none'],
  ['factors', (fitted) => embed(fitted), 'knn has no learnt factors'],
  ['foldIn', (fitted) => foldIn(fitted, plays, { k: 1 }), 'this one is knn'],
])('the capability %s decides what a model may be used for', (capability, use, refusal) => {
  const others = ['save', 'factors', 'foldIn'].filter((each) => each !== capability);
  expect(scriptOf(use(fit(knn([...others, capability]), plays)))).toContain('Knn(');
  expect(() => scriptOf(use(fit(knn(others), plays)))).toThrow(refusal);
});

test('a model says whether it takes ratings, and whether it is the baseline', () => {
  const evaluated = (only) => scriptOf(evaluate({ only }, { split, metrics: ['auc'] }));
  expect(evaluated(knn([]))).toMatch(/merge="sum".*baseline=/);
  expect(evaluated(knn(['ratings']))).not.toContain('merge="sum"');
  expect(evaluated(model({ ...KNN, capabilities: [], isPopularityBaseline: () => true }, {}))).not.toContain(
    'baseline=',
  );
});

const overlap = (fitted, rows, options = {}) =>
  declareStage({
    entry: { kind: 'overlap' },
    name: 'overlap',
    className: 'Overlap',
    inputs: { fitted: fitted[NODE], rows: rows[NODE] },
    options,
    rules: { listLength: optional(wholeNumber(1)) },
    fields: ({ fitted, rows }, { listLength = 10 }) => ({ model: fitted.step, rows: rows.step, listLength }),
  });

test('a declared stage is written after its inputs, with its options as they were declared', () => {
  const options = { listLength: 3 };
  const result = overlap(fit(als(), plays), split.test, options);
  options.listLength = 0;
  expect(reportEntryOf(result)).toEqual({ kind: 'overlap' });
  expect(scriptOf(result)).toMatch(
    /model=Fit\(.*result=Overlap\("result",at="[^"]+",model=model,rows=test_rows,list_length=3,?\)/,
  );
});

test("a declared stage's faults come together with those of its inputs", () => {
  const wrong = overlap(fit(als({ rank: 0 }), plays), plays, { listLength: 0 });
  expect(() => scriptOf(wrong)).toThrow(/overlap: listLength must be[^]*als: rank must be/);
});
