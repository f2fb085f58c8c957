import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import * as recloom from 'recloom';
import { folderWith } from '../support/cli.js';
import { failedReport, fullReport, reportWith } from '../report/support/reports.js';

const { als, csv, evaluate, fit, gridSearch, loadReport, pipeline, popularity, splitPerUser } = recloom;

const table = csv('plays.csv', { who: 'string', what: 'string', rating: 'double', age: 'int' });
const plays = table.interactions({ user: 'who', item: 'what' });
const split = splitPerUser(plays, { validation: 0.1, test: 0.1 });
const fitted = fit(als(), plays);
const searching = (more = {}) => gridSearch(als(), { split, grid: { rank: [8] }, select: 'ndcg@10', ...more });
const testing = (models, metrics = ['ndcg@10']) => evaluate(models, { split, metrics });
const indexing = (indexes, metrics = ['ndcg@10']) =>
  recloom.compareIndexes(fitted, { indexes, k: 10, heldOut: split.test, metrics });
const growing = (models, metrics = ['ndcg@10']) => recloom.scaling(models, { split, fractions: [1], metrics });
const regressing = (name, metrics = ['rmse']) =>
  evaluate(
    { [name]: recloom.randomForest({ target: 'rating', features: ['age'] }) },
    { split: recloom.splitRandom(table, { test: 0.1 }), metrics },
  );

const stored = (content) =>
  folderWith({ 'report.json': typeof content === 'string' ? content : JSON.stringify(content) });
const full = stored(fullReport());

describe('without a pipeline', () => {
  test("it reads a run's folder or the file itself, and keeps what it does not know", async () => {
    expect(await loadReport(full)).toEqual(fullReport());
    expect(await loadReport(join(full, 'report.json'))).toEqual(fullReport());
    expect(await loadReport(stored({ ...failedReport(), later: [1] }))).toEqual({ ...failedReport(), later: [1] });
  });

  test('it keeps a kind of result that a later release added', async () => {
    const report = reportWith({ results: { x: { kind: 'later', trials: 5 } } });
    expect(await loadReport(stored(report))).toEqual(report);
  });

  const foreign = { results: { x: { kind: 'table', path: 'x' } }, versions: { recloom: '99.0.0' } };

  test.each([
    [join(full, 'absent'), 'report-missing', /There is no .*absent\./],
    [folderWith(), 'report-missing', /There is no .*report\.json\./],
    [stored('{"format": 1, "pipe'), 'report-damaged', /is not JSON/],
    [stored('null'), 'report-damaged', /is no report/],
    [stored({ ...fullReport(), stages: [{ name: 5 }] }), 'report-damaged', /stages\.0\.name/],
    [stored(reportWith(foreign)), 'report-damaged', /results\.x\.rows[^]*recloom 99\.0\.0 wrote it/],
    [stored({ format: 2 }), 'report-too-new', /has format 2[^]*Update recloom/],
  ])('refusal %# has a code and says why', async (path, code, message) => {
    await expect(loadReport(path)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  });
});

describe('with a pipeline', () => {
  test('every kind of result fits its declaration', async () => {
    const music = pipeline('music', {
      search: searching(),
      test: testing({ als: als(), popular: popularity() }, ['recall@100', 'ndcg@10']),
      regression: regressing('forest'),
      indexes: indexing({ hnsw: recloom.hnsw() }),
      scaling: growing({ als: als() }),
      profile: recloom.profile(plays),
      graph: recloom.graph(plays),
      embedding: recloom.embed(fitted),
      model: fitted,
      lists: table.export('best.csv'),
    });
    expect(await loadReport(full, music)).toEqual(fullReport());
  });

  test.each([
    [{ other: searching() }, "it has no result 'other'"],
    [{ constructor: searching() }, "it has no result 'constructor'"],
    [{ test: searching() }, "'test' is of the kind evaluation, not search"],
    [{ lists: table }, "'lists' is of the kind export, not table"],
    [{ search: searching({ select: 'map@5' }) }, "'search' has no metric 'map@5'"],
    [{ search: searching({ metrics: ['map@5'] }) }, "'search' has no metric 'map@5'"],
    [{ test: testing({ toString: als() }, ['auc']) }, "'test' has no model 'toString'; 'test' has no metric 'auc'"],
    [{ regression: regressing('trees', ['mae']) }, "no model 'trees'; 'regression' has no metric 'mae'"],
    [{ indexes: indexing({ tree: recloom.annoy() }, ['map@5']) }, "no index 'tree'; 'indexes' has no metric 'map@5'"],
    [{ scaling: growing({ big: als() }, ['map@5']) }, "no model 'big'; 'scaling' has no metric 'map@5'"],
  ])('what the type would promise in vain is refused: %#', async (results, fault) => {
    const refusal = { code: 'report-mismatch', message: expect.stringContaining(fault) };
    await expect(loadReport(full, pipeline('music', results))).rejects.toMatchObject(refusal);
  });

  test("another pipeline's report is refused", async () => {
    await expect(loadReport(full, pipeline('books', { search: searching() }))).rejects.toMatchObject({
      code: 'report-mismatch',
      message: expect.stringContaining("is of 'music', not of 'books'"),
    });
  });

  test('a failed run is refused only if it lacks a result', async () => {
    const folder = stored(failedReport());
    expect((await loadReport(folder, pipeline('music', { search: searching() }))).status).toBe('failed');
    await expect(loadReport(folder, pipeline('music', { search: searching(), model: fitted }))).rejects.toMatchObject({
      code: 'report-incomplete',
      message: expect.stringContaining("(failed): it has no result 'model'"),
    });
  });

  test("the pipeline is built with the run's parameters", async () => {
    const params = { k: 10, since: '2020-01-02T00:00:00.000Z', ranks: [1], token: '[hidden]', flag: 'once text' };
    const defaults = { k: 5, since: new Date(0), ranks: [2, 3], token: 'none', flag: true, added: 'new' };
    const seen = [];
    const music = pipeline('music', defaults, (given) => {
      seen.push(given);
      return { search: searching({ select: `ndcg@${given.k}` }) };
    });
    await loadReport(stored({ ...fullReport(), params }), music);
    expect(seen).toEqual([{ ...defaults, k: 10, since: new Date(params.since), ranks: [1] }]);
  });
});
