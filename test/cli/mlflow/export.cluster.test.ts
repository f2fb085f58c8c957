/** The export, against a real MLflow server. */
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { mlflowAt } from '../../../cli/mlflow/client.js';
import { exportReport } from '../../../cli/mlflow/export.js';
import { failedReport, fullReport, HOSTILE, reportWith } from '../../report/support/reports.js';
import { clearWin, regression, search } from '../../report/support/results.js';
import { folderWith, recloom } from '../../support/cli.js';
import { serve } from '../../support/servers/loopback.js';
import { startMlflow } from '../../support/servers/mlflow/index.js';

for (const name of Object.keys(process.env)) if (name.startsWith('MLFLOW_')) Reflect.deleteProperty(process.env, name);

let server;
beforeAll(async () => {
  server = await startMlflow();
});
afterAll(() => server?.stop());

async function api(path, body) {
  const sent = body && { method: 'POST', body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
  const response = await fetch(`${server.url}/api/2.0/mlflow/${path}`, sent);
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

const byKey = (entries = []) => Object.fromEntries(entries.map(({ key, value }) => [key, value]));

async function runsIn(experimentId) {
  const { runs = [] } = await api('runs/search', { experiment_ids: [experimentId], max_results: 1000 });
  return runs
    .map(({ info, data }) => ({
      ...{ id: info.run_id, name: info.run_name, status: info.status, ms: info.end_time - info.start_time },
      ...{ params: byKey(data.params), metrics: byKey(data.metrics), tags: byKey(data.tags) },
    }))
    .sort((a, b) => (a.tags['recloom.part'] < b.tags['recloom.part'] ? -1 : 1));
}

async function history(id, key) {
  const { metrics } = await api(`metrics/get-history?run_id=${id}&metric_key=${key}&max_results=5000`);
  return metrics.sort((a, b) => a.step - b.step).map(({ step, value }) => [step, value]);
}

const send = (report, experiment, url = server.url) => exportReport(report, mlflowAt(url), experiment);
const epochsOf = (length) =>
  Array.from({ length }, (_, epoch) => ({ loss: 1 / (epoch + 1), rmse: 1, learningRate: 1 }));

test('the command logs a parent, each trial and each evaluated model, once', async () => {
  const report = fullReport();
  const cwd = folderWith({ 'report.json': JSON.stringify(report) });
  const env = { MLFLOW_TRACKING_URI: server.url, RECLOOM_CACHE: join(cwd, 'cache') };
  const both = await Promise.all([1, 2].map(() => recloom(['mlflow', '.', '--json'], { cwd, env, reject: true })));
  const [first, second] = both.map(({ stdout }) => JSON.parse(stdout)).sort((a, b) => b.logged - a.logged);
  expect(first).toMatchObject({ format: 1, run: report.run, experiment: 'music', logged: 23, unchanged: 0 });
  expect(second).toEqual({ ...first, logged: 0, unchanged: 23 });

  const runs = await runsIn(first.experimentId);
  const named = (name) => runs.find((run) => run.name === name);
  expect(runs).toHaveLength(23);
  expect(runs.filter(({ tags }) => tags['mlflow.parentRunId'] === first.parentRunId)).toHaveLength(22);
  expect(named(`music ${report.run} (with caveats)`)).toMatchObject({
    ...{ id: first.parentRunId, status: 'FINISHED', ms: 95_000, params: { ranks: '[8,32,128]' } },
    metrics: { 'test/als/ndcg_at_10': 0.2, 'search/ndcg_at_10': report.results.search.best.metrics['ndcg@10'].value },
    tags: { 'recloom.run': report.run, 'recloom.command': 'recloom run music.ts', 'version.recloom': '0.1.0' },
  });

  for (const { params, metrics, seconds } of report.results.search.trials.slice(0, -1)) {
    const { value, interval } = metrics['ndcg@10'];
    const mark = params === report.results.search.best.params ? ' (partial search)' : '';
    expect(named(`search: rank ${params.rank}, reg ${params.reg}, prepare ${params.prepare}${mark}`)).toMatchObject({
      ...{ status: 'FINISHED', ms: Math.round(1000 * (seconds.fit + seconds.score)) },
      params: { rank: `${params.rank}`, reg: `${params.reg}`, prepare: params.prepare },
      metrics: {
        ndcg_at_10: value,
        'ndcg_at_10.low': interval.low,
        'ndcg_at_10.high': interval.high,
        'seconds.fit': seconds.fit,
      },
    });
  }
  const best = runs.filter(({ tags }) => tags['recloom.best'] === 'true');
  expect(best.map(({ name }) => name)).toEqual(['search: rank 32, reg 0.1, prepare log (partial search)']);
  expect(best[0].tags['recloom.caveats']).toMatch(/^partial-search: .* 18 of 19 trials/);
  const losses = report.results.search.trials[8].epochs.map(({ loss }, epoch) => [epoch + 1, loss]);
  expect(await history(best[0].id, 'train.loss')).toEqual(losses);
  expect(named('search: rank 128, reg 0, prepare log')).toMatchObject({
    status: 'FAILED',
    tags: { 'recloom.error': 'singular-system: No single best vector.' },
  });
  expect(named('test: popular').metrics).toMatchObject({ ndcg_at_10: 0.16, recall_at_100: 0.3 });
  expect(named('regression: forest').metrics).toMatchObject({ rmse: 0.91 });

  const { stdout } = await recloom(['mlflow', '.', '--to', `${server.url}/`, '--experiment', 'music'], { cwd, env });
  expect(stdout).toBe(`Run ${report.run} is in 'music': 0 MLflow runs logged, 23 there already.\n${first.url}`);
});

test('an export that is cut at any request, before or after it arrives, is completed by the next', async () => {
  const grid = search();
  const trials = [{ ...grid.trials[0], epochs: epochsOf(200) }, grid.trials.at(-1)];
  const report = reportWith({ results: { search: { ...grid, trials, best: { ...grid.best, trial: 0 } } } });
  let [count, cut] = [0, {}];
  const relay = await serve(async (request, response) => {
    const isCut = ++count === cut.at;
    const body = request.method === 'POST' ? await buffer(request) : undefined;
    if (isCut && !cut.arrives) return response.destroy();
    const reply = await fetch(server.url + request.url, {
      method: request.method,
      body,
      headers: { 'content-type': 'application/json' },
    });
    const text = await reply.text();
    return isCut ? response.destroy() : response.writeHead(reply.status).end(text);
  });

  async function contentOf({ experimentId, parentRunId }) {
    const runs = await runsIn(experimentId);
    const losses = await history(runs.find(({ tags }) => tags['recloom.best'] === 'true').id, 'train.loss');
    const text = JSON.stringify({ runs: runs.map((run) => ({ ...run, id: undefined })), losses });
    return JSON.parse(text.replaceAll(parentRunId, 'the parent'));
  }

  try {
    const undisturbed = await contentOf(await send(report, 'undisturbed', relay.url));
    const requests = count;
    expect([requests, undisturbed.runs.length, undisturbed.losses.length]).toEqual([13, 3, 200]);
    for (let at = 1; at <= requests; at++) {
      for (const arrives of [false, true]) {
        [count, cut] = [0, { at, arrives }];
        const experiment = `cut ${at} ${arrives}`;
        await expect(send(report, experiment, relay.url)).rejects.toMatchObject({ code: 'mlflow-unreachable' });
        expect(await contentOf(await send(report, experiment))).toEqual(undisturbed);
      }
    }
  } finally {
    await relay.stop();
  }
});

test('any name is accepted and stays apart, and so is more than one request holds', async () => {
  const names = [
    HOSTILE,
    'a b',
    'a/b',
    'a@b',
    '',
    '.',
    '..',
    '../x',
    'ранг',
    '名'.repeat(300),
    '名'.repeat(301),
    '😀',
    "it's`",
  ];
  const long = Array.from({ length: 120 }, (_, index) => [`long ${index}`, '\u0001'.repeat(7000)]);
  const params = Object.fromEntries([...names.map((name) => [name, name]), ...long]);
  const odd = (name) => `${name}${HOSTILE}${'名'.repeat(300)}`;
  const grid = search(odd);
  const trials = [{ ...grid.trials[0], epochs: epochsOf(1100) }];
  const results = { [odd('s')]: { ...grid, trials }, [odd('t')]: clearWin(odd), '..': regression(() => '') };
  const report = reportWith({ pipeline: odd('p'), run: "it's `odd`", params, results });

  const { experimentId, parentRunId } = await send(report, HOSTILE);
  const runs = await runsIn(experimentId);
  const values = Object.values(runs.find(({ id }) => id === parentRunId).params);
  expect([runs.length, values.length]).toEqual([5, names.length + long.length]);
  expect(values).toEqual(expect.arrayContaining(names));
  expect(await history(runs.find(({ tags }) => tags['recloom.kind'] === 'trial').id, 'train.loss')).toHaveLength(1100);
  expect(await send(report, HOSTILE)).toMatchObject({ logged: 0, unchanged: 5 });
});

test('runs are found again beyond the first page, and apart from those of other reports', async () => {
  const grid = search();
  const many = reportWith({ results: { search: { ...grid, trials: Array(110).fill(grid.trials.at(-1)) } } });
  const { experimentId } = await send(many, 'many');
  expect(await send({ ...failedReport(), run: 'failed' }, 'many')).toMatchObject({ logged: 20 });
  expect(await send(reportWith({ run: 'cancelled', status: 'cancelled' }), 'many')).toMatchObject({ logged: 1 });
  expect(await send(many, 'many')).toMatchObject({ logged: 0, unchanged: 111 });
  const parents = (await runsIn(experimentId)).filter(({ tags }) => tags['recloom.kind'] === 'run');
  expect(Object.fromEntries(parents.map(({ tags, status }) => [tags['recloom.run'], status]))).toEqual({
    [many.run]: 'FINISHED',
    failed: 'FAILED',
    cancelled: 'KILLED',
  });
});

test('a deleted parent is made again and gets its children, and a deleted experiment is named', async () => {
  const report = reportWith({ results: { test: clearWin() } });
  const before = await send(report, 'deleting');
  await api('runs/delete', { run_id: before.parentRunId });
  const { experimentId, parentRunId } = await send(report, 'deleting');
  const parents = (await runsIn(experimentId)).map(({ tags }) => tags['mlflow.parentRunId']);
  expect(parents).toEqual([undefined, parentRunId, parentRunId]);
  await api('experiments/delete', { experiment_id: experimentId });
  await expect(send(report, 'deleting')).rejects.toThrow("'deleting' has been deleted");
});
