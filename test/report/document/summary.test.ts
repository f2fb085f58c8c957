import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { METRICS_AT_K, WHOLE_METRICS } from '../../../shared/metrics.js';
import { describeReport } from '../../../report/document/document.js';
import { explainMetric } from '../../../report/document/metrics.js';
import { packagePath } from '../../../shared/package-path.js';
import { failedReport, reportWith } from '../support/reports.js';
import { clearWin, evaluation, gap, model, regression, search } from '../support/results.js';

function summary(results, warnings = []) {
  const { headline, details, facts, next } = describeReport(reportWith({ results, warnings })).finding;
  return { headline, details: details.join(' '), facts: facts.map(({ value }) => value), next: next.join(' ') };
}

const on = (metric, values) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, { [metric]: value }]));

test('a clear win names the winner, the margin and the interval, from the winner’s side', () => {
  expect(summary({ test: clearWin() })).toEqual({
    headline: 'als beats popular by 25% on ndcg@10',
    details: expect.stringMatching(/1,200 test users.*between \+0\.0300 and \+0\.0500/),
    facts: ['als', '25%', 'Very sure'],
    next: expect.stringContaining('gridSearch'),
  });
});

test('a headline says if only a few candidates were ranked', () => {
  const headline = (test) =>
    summary({ test: { ...test, protocol: { ...test.protocol, candidates: 'heldOut' } } }).headline;
  expect(headline(clearWin())).toBe('als beats popular by 25% on ndcg@10, among users’ own held-out items');
  expect(headline(evaluation(on('rmse', { sgd: 0.9 }), []))).toBe('sgd scores 0.9000 on rmse');
});

test('where lower is better, the lower figure wins', () => {
  const test = evaluation(on('rmse', { biases: 1, sgd: 0.9 }), [gap('biases', 'sgd', 'rmse', 0.1, 0.02)]);
  expect(summary({ test })).toMatchObject({
    headline: 'sgd beats biases by 10% on rmse',
    facts: ['sgd', '10%', 'Fairly sure'],
  });
});

test.each([
  ['the interval holds zero', gap('a', 'b', 'auc', 0.01, 0.4, 0.02), 'could well be chance'],
  ['only the correction undoes it', gap('a', 'b', 'auc', 0.01, 0.06, 0.009), 'so many comparisons'],
])('there is no winner when %s', (_, comparison, words) => {
  expect(summary({ test: evaluation(on('auc', { a: 0.81, b: 0.8 }), [comparison]) })).toEqual({
    headline: 'No clear winner: a and b are too close to call on auc',
    details: expect.stringContaining(words),
    facts: ['a', '1.3%', 'Not sure'],
    next: expect.stringContaining('more data'),
  });
});

test('a win must hold against every rival', () => {
  const gaps = [gap('a', 'b', 'auc', 0.01, 0.001), gap('a', 'c', 'auc', 0.02, 0.3, 0.05)];
  const { headline } = summary({ test: evaluation(on('auc', { a: 0.82, b: 0.81, c: 0.8 }), gaps) });
  expect(headline).toBe('No clear winner: a and c are too close to call on auc');
});

test('a win is as sure as its weakest comparison', () => {
  const gaps = [gap('a', 'b', 'auc', 0.01, 0.0001), gap('a', 'c', 'auc', 0.02, 0.04)];
  expect(summary({ test: evaluation(on('auc', { a: 0.82, b: 0.81, c: 0.8 }), gaps) })).toMatchObject({
    details: expect.stringContaining('The difference from c'),
    facts: ['a', '1.2%', 'Fairly sure'],
  });
});

test('a win by a metric that means nothing for a model is in doubt, and one by another metric is not', () => {
  const warnings = [{ code: 'error-on-implicit-scores', stage: 'test', message: '' }];
  const test = evaluation(on('rmse', { biases: 1, als: 4 }), [gap('biases', 'als', 'rmse', -3, 0.0001)]);
  expect(summary({ test }, warnings)).toMatchObject({
    headline: 'In doubt: biases beats als by 75% on rmse',
    facts: ['biases', '75%', 'In doubt'],
  });
  expect(summary({ test: clearWin() }, warnings).headline).toBe('als beats popular by 25% on ndcg@10');
});

test.each([
  [0.01, 0],
  [0.4, undefined],
])('at p = %f, the row marked as the best is %s', (p, best) => {
  const test = evaluation(on('auc', { a: 0.81, b: 0.8 }), [gap('a', 'b', 'auc', 0.01, p)]);
  const blocks = describeReport(reportWith({ results: { test } })).sections.flatMap(({ blocks }) => blocks);
  expect(blocks.find(({ title }) => title?.startsWith('On test')).best).toBe(best);
});

test('a loss on another metric is told', () => {
  const scores = { a: { auc: 0.9, mpr: 0.2 }, b: { auc: 0.8, mpr: 0.1 } };
  const test = evaluation(scores, [gap('a', 'b', 'auc', 0.1, 0.001), gap('a', 'b', 'mpr', 0.1, 0.001)]);
  expect(summary({ test }).details).toContain('On mpr, though, a loses to b.');
});

test.each([
  [evaluation(on('coverage@10', { a: 0.1, b: 0.3 }), []), 'b leads a by 200% on coverage@10, untested'],
  [evaluation(on('auc', { a: 0.5, b: 0.5 }), [gap('a', 'b', 'auc', 0, 1)]), 'a and b tie on auc'],
  [evaluation(on('auc', { a: 0.5, b: 0 }), [gap('a', 'b', 'auc', 0.5, 0.01)]), 'a beats b by 0.5000 on auc'],
  [evaluation(on('auc', { a: 0.5 }), []), 'a scores 0.5000 on auc'],
  [regression(), 'forest scores 0.9100 on rmse'],
  [search(), 'The best of 18 trials is rank 32, reg 0.1, prepare log (partial search)'],
  [model(), 'No models were compared in this run'],
])('headline %#', (result, headline) => {
  expect(summary({ result })).toMatchObject({ headline, next: expect.stringMatching(/\w/) });
});

test('a search alone owns up to an unclear lead, and asks for a test', () => {
  expect(summary({ search: search() }, [{ code: 'winner-unclear', stage: 'search', message: '' }])).toMatchObject({
    headline: expect.stringContaining('but not clearly'),
    facts: ['0.2020', '+0.0090', 'Not sure'],
    next: expect.stringContaining('evaluate'),
  });
});

test('a warning that puts the figures in doubt comes first', () => {
  const warnings = ['best-at-edge', 'test-rows-in-search'].map((code) => ({ code, stage: 'test', message: code }));
  expect(summary({ test: clearWin() }, warnings)).toMatchObject({
    details: expect.stringContaining('before you rely on this'),
    next: 'test: test-rows-in-search test: best-at-edge',
  });
});

test('a failed run says where, and keeps what finished', () => {
  const { failure, finding } = describeReport(failedReport());
  expect(failure.headline).toBe('The run failed in test (music.ts:6)');
  expect(finding).toMatchObject({ headline: expect.stringContaining('The best of 18'), next: ['Lower the rank.'] });
});

test.each([...METRICS_AT_K.map((name) => [`${name}@k`]), ...WHOLE_METRICS.map((name) => [name])])(
  '%s is explained, and is better in the direction that the job selects by',
  (metric) => {
    const source = readFileSync(packagePath('jobs/recloom_jobs/scoring/metrics.py'), 'utf8');
    const [family] = new RegExp(`"${metric}": _Family.*`).exec(source);
    const better = family.includes('higher_is_better=False') ? 'lower' : 'higher';
    expect(explainMetric(metric)).toMatch(new RegExp(`^${metric} is .+; ${better} is better`));
  },
);
