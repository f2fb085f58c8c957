import { expect, test } from '@jest/globals';
import { compareReports } from '../../../report/compare/compare.js';
import { terminalComparison } from '../../../report/compare/terminal.js';
import { failedReport, fullReport, sparseReport } from '../support/reports.js';
import { regression } from '../support/results.js';

const stored = (root, key, attempt) => `${root}/stages/${key.repeat(32)}/${attempt}`;

/** Every kind of result. It has been through JSON, so that no two parts are one object. */
function report(change = () => undefined) {
  const made = fullReport();
  const { target, rows, mean, models } = regression();
  const { params, metrics } = models.forest;
  const space = { select: 'rmse', varied: ['trees'], trials: [models.forest], best: { trial: 0, params, metrics } };
  const sizes = { kind: 'regressionSearch', target, rows, mean, ...space };
  const results = { ...made.results, sizes, table: { kind: 'table', rows: 5, path: 'rows' } };
  const whole = JSON.parse(JSON.stringify({ ...made, results }));
  whole.stages[1].path = stored('/root', 'a', '1');
  change(whole, whole.results);
  return whole;
}

const after = (change) => compareReports(report(), report(change));
const changed = (path, a, b) => ({ path: path.split('/'), change: 'changed', a, b });
const moved = (path, a, b) => ({ ...changed(path, a, b), difference: expect.closeTo(b - a, 12) });
const added = (path, b) => ({ path: path.split('/'), change: 'added', b });
const removed = (path, a) => ({ path: path.split('/'), change: 'removed', a });
const partial = [expect.objectContaining({ code: 'partial-search' })];
const unshown = (path) => ({ path: `${path}/details`.split('/'), change: 'changed' });

test.each([report, sparseReport, failedReport])('a report does not differ from its like: %#', (make) => {
  expect(compareReports(make(), make())).toEqual([]);
});

test('times, reuse, lines, places and the order of trials are no differences', () => {
  const found = after((b, { search, test, indexes, scaling, model, graph, embedding, table }) => {
    Object.assign(b, { run: 'other', started: '2027-01-01T00:00:00Z', seconds: 1, command: 'other', log: 'other' });
    b.versions.spark = '4.3.0';
    for (const stage of b.stages) Object.assign(stage, { status: 'reused', seconds: 99, at: 'moved.ts:1' });
    b.stages[1].path = stored('s3://bucket', 'a', '2');
    b.warnings.reverse();
    b.warnings.push({ code: 'exact-is-faster', stage: 'indexes', message: 'It has 0.9× its speed.' });
    search.trials.reverse();
    search.varied.reverse();
    search.best.trial = 10;
    for (const trial of [search.trials[1], test.models.als]) {
      Object.assign(trial, { status: 'reused', seconds: { fit: 9, score: 9 }, engineReason: 'more memory' });
    }
    Object.assign(indexes.indexes.hnsw, { buildSeconds: 9, speedup: 9, queriesPerSecond: 9, path: 'other' });
    Object.assign(scaling.models.als.points[0], { reused: 3, seconds: scaling.models.als.points[1].seconds });
    for (const result of [model, graph, embedding, table]) result.path = 'other';
  });
  expect(found).toEqual([]);
});

test.each([
  [(b) => (b.pipeline = 'books'), [changed('run/pipeline', 'music', 'books')]],
  [(b) => (b.params = { ranks: [8], k: 5 }), [changed('params/ranks', [8, 32, 128], [8]), added('params/k', 5)]],
  [(b) => (b.inputs[0].files.bytes = 5), [moved('inputs/plays/bytes', 1_300_000, 5)]],
  [(b) => (b.seeds[0].seed = 2), [changed('seeds/split: splitPerUser', 1, 2)]],
  [(b) => b.seeds.push({ ...b.seeds[0], seed: 0 }), [changed('seeds/split: splitPerUser', 1, [0, 1])]],
  [(b) => (b.versions.recloom = '0.2.0'), [changed('versions/recloom', '0.1.0', '0.2.0')]],
  [(b) => (b.stages[3].name = 'final'), [removed('stages/test', 'done'), added('stages/final', 'done')]],
  [(b) => (b.stages[3].status = 'skipped'), [changed('stages/test', 'done', 'skipped')]],
  [
    (b) => (b.stages[1].path = stored('/root', 'b', '1')),
    [changed('stages/split/key', 'a'.repeat(32), 'b'.repeat(32))],
  ],
  [(b) => b.warnings.pop(), [removed('warnings/search: failed-trials', '1 of 19 trials failed.')]],
  [(_, r) => (r.table = r.model), [changed('results/table', 'table', 'model')]],
  [(_, r) => (r.constructor = r.model), [added('results/constructor', 'model')]],
  [(_, r) => (r.table.rows = 7), [moved('results/table/rows', 5, 7)]],
  [(_, r) => (r.lists.path = 'top.csv'), [changed('results/lists/path', 'best.csv', 'top.csv')]],
  [
    (_, r) => (r.search.best.params.rank = 8),
    [{ ...changed('results/search/best/params/rank', 32, 8), caveats: { a: partial, b: partial } }],
  ],
  [(_, r) => (r.search.protocol.users = 9), [moved('results/search/protocol/users', 1200, 9)]],
  [
    (_, r) => r.search.trials.pop(),
    [removed('results/search/trials/prepare log, rank 128, reg 0', 'failed: singular-system')],
  ],
  [
    (_, r) => (r.sizes.trials[0].metrics.rmse.value = 1),
    [moved('results/sizes/trials/trees 50/metrics/rmse', 0.91, 1)],
  ],
  [
    (_, r) => (r.test.models.als.metrics['ndcg@10'].value = 0.25),
    [moved('results/test/models/als/metrics/ndcg@10', 0.2, 0.25)],
  ],
  [(_, r) => delete r.test.models.als, [removed('results/test/models/als', { 'ndcg@10': 0.2, 'recall@100': 0.5 })]],
  [(_, r) => r.test.models.als.byUserActivity.pop(), [unshown('results/test/models/als')]],
  [
    (_, r) => (r.regression.models.forest.importance.age.value = 1),
    [moved('results/regression/models/forest/importance/age', 0.05, 1)],
  ],
  [(_, r) => (r.indexes.indexes.ivf.overlap = 0.5), [moved('results/indexes/indexes/ivf/overlap', 0.9, 0.5)]],
  [
    (_, r) => (r.scaling.models.als.points[2].metrics['ndcg@10'].mean = 0.3),
    [moved('results/scaling/models/als/points/fraction 1/metrics/ndcg@10', 0.2, 0.3)],
  ],
  [(_, r) => (r.model.params.rank = 8), [changed('results/model/params/rank', 32, 8)]],
  [(_, r) => r.model.samples.pop(), [unshown('results/model')]],
  [(_, r) => (r.profile.columns.plays.distribution.mean = 9), [moved('results/profile/columns/plays/mean', 8, 9)]],
  [(_, r) => r.profile.columns.country.top.pop(), [unshown('results/profile/columns/country')]],
  [(_, r) => (r.graph.edges = 1), [moved('results/graph/edges', 90_000, 1)]],
  [(_, r) => r.graph.pairs.top.pop(), [unshown('results/graph')]],
  [(_, r) => (r.embedding.labels.agreement.plot = 0.7), [moved('results/embedding/agreement/plot', 0.8, 0.7)]],
  [(_, r) => (r.embedding.points.x = r.embedding.points.y), [unshown('results/embedding')]],
])('%s gives that difference and no other', (change, expected) => {
  expect(after(change)).toEqual(expected);
});

test("Spark's version counts where both runs know it", () => {
  const [a, b] = ['3.5.1', '4.3.0'].map((spark) => report(({ versions }) => (versions.spark = spark)));
  expect(compareReports(a, b)).toEqual([changed('versions/spark', '3.5.1', '4.3.0')]);
});

test('trials are matched by what either search varied, and a change in the rest is told once', () => {
  const searching = (varied, ...all) =>
    report((_, { search }) => {
      const trials = all.map(([params, value]) => ({ ...search.trials[0], params, metrics: { map: { value } } }));
      Object.assign(search, { varied, trials, best: { trial: 0, ...trials[0] } });
    });
  const a = searching(['rank'], [{ rank: 8, reg: 1, seed: 0 }, 0.5], [{ rank: 9, reg: 1, seed: 0 }, 0.2]);
  const b = searching(['reg'], [{ rank: 8, reg: 1, seed: 7 }, 0.75], [{ rank: 8, reg: 2, seed: 7 }, 0.3]);
  expect(compareReports(a, b)).toEqual([
    changed('results/search/fixed/seed', 0, 7),
    moved('results/search/best/metrics/map', 0.5, 0.75),
    moved('results/search/trials/rank 8, reg 1/metrics/map', 0.5, 0.75),
    removed('results/search/trials/rank 9, reg 1', { map: 0.2 }),
    added('results/search/trials/rank 8, reg 2', { map: 0.3 }),
  ]);
});

test('the terminal shows both values and the difference, and no control character', () => {
  const b = report((whole, { test, model }) => {
    Object.assign(whole, { run: 'next\u001b[2J', status: 'failed', error: failedReport().error });
    whole.params = { ranks: [8, 0.123456789012], 'new\n': '' };
    Object.assign(whole.stages[1], { path: stored('/root', 'b', '1'), rows: 91_500 });
    whole.warnings[0].message = '413 rows repeat a pair, and were summed.';
    test.models.als.metrics['ndcg@10'].value = 0.19999;
    test.models.popular.metrics['recall@100'].value = 0.35;
    test.models.als.metrics.auc = { value: 2 / 3, interval: null };
    model.samples = [];
  });
  expect(terminalComparison(report(), b, compareReports(report(), b))).toBe(String.raw`A: 20260114-093000-4f2a9c
B: next\x1b[2J

Run
  status  succeeded → failed
  error   only in B: test: out-of-memory: A worker ran out of memory.

Parameters
  ranks    [8, 32, 128] → [8, 0.123456789012]
  new\x0a  only in B: ""

Stages
  split         holds other work
  split / rows  90,000 → 91,500  +1,500

Result test
  popular / recall@100  0.3000 → 0.3500  +0.0500
  als / ndcg@10         0.2000 → 0.2000  -0.000010
  als / auc             only in B: 0.6667

Result model
  details  differ

Warnings
  plays: merged-pairs  A: 412 rows repeat a pair, and were summed.
                       B: 413 rows repeat a pair, and were summed.

Differences are B − A, and are not tested. For a paired test, put both models in one evaluation.
`);
});
