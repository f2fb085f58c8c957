import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { execa } from 'execa';
import { run, yarn } from 'recloom';
import { openStore } from '../../../cluster/stores/open.js';
import { generateListens, listensAsCsv } from '../../../pipelines/data/listens.js';
import { packagePath } from '../../../shared/package-path.js';
import { folderWith, QUICK_JVM, recloom } from '../../support/cli.js';
import { startYarn } from '../../support/servers/hadoop/index.js';
import { yarnOptions } from '../../support/servers/hadoop/target.js';
import { installOnce } from '../../support/servers/install.js';
import { python } from '../../support/servers/spark-home.js';
import { expectSameResults, failureOf, reading, until } from './pipelines.js';

const MINUTES = 60_000;
const STUDY = packagePath('test/cluster/launchers/study.ts');
const listens = listensAsCsv(generateListens({ listeners: 1000, artists: 1500, genres: 12, seed: 1 }));
const cwd = folderWith({ 'listens.csv': listens });
const env = { ...QUICK_JVM, SPARK_LOCAL_IP: '127.0.0.1', RECLOOM_CACHE: join(cwd, 'cache') };
const cli = (...args) => recloom(args, { cwd, env });

let cluster, store, options, root, path;

beforeAll(async () => {
  cluster = await startYarn();
  store = await openStore(cluster.uri, cluster.storage);
  [root, path] = [`${cluster.uri}/recloom`, `${cluster.uri}/data/listens.csv`];
  await store.write(path, listens);
  options = yarnOptions(cluster);
  for (const side of ['executorEnv', 'yarn.appMasterEnv']) {
    options.properties[`spark.${side}.JAVA_TOOL_OPTIONS`] = QUICK_JVM.JAVA_TOOL_OPTIONS;
  }
  const target = (more) => `{ root: '${root}', on: yarn(${JSON.stringify({ ...options, ...more })}) }`;
  // A driver that cannot end by itself, so that only YARN can end it.
  const deaf = { deployMode: 'cluster', python: { executable: join(cwd, 'deaf') } };
  writeFileSync(deaf.python.executable, '#!/bin/sh\nexec sleep 600\n', { mode: 0o755 });
  const targets = `{ client: ${target({})}, cluster: ${target({ deployMode: 'cluster' })}, deaf: ${target(deaf)} }`;
  writeFileSync(
    join(cwd, 'recloom.config.ts'),
    `import { yarn } from 'recloom';\nexport default { targets: ${targets} };`,
  );
  Object.assign(process.env, env);
});
afterAll(() => cluster?.stop());

async function application(id) {
  const { apps } = await (
    await fetch(`${cluster.resourceManager}/ws/v1/cluster/apps?applicationTags=recloom-${id}`)
  ).json();
  return apps?.app?.[0];
}

async function contentsOf(report, stage, read) {
  const copy = folderWith();
  const parts = (await read.list(report.stages.find(({ name }) => name === stage).path)).filter(({ uri }) =>
    uri.endsWith('.parquet'),
  );
  for (const [index, { uri }] of parts.entries())
    writeFileSync(join(copy, `${/part=\w+/.exec(uri) ?? ''}-${index}`), await read.read(uri));
  const rows = `import sys, pathlib, pyarrow.parquet as pq
print(*sorted(f"{p.name.split('-')[0]} {row}" for p in pathlib.Path(sys.argv[1]).iterdir() for row in pq.read_table(p).to_pylist()), sep="\\n")`;
  return (await execa(python, ['-c', rows, copy])).stdout;
}

test(
  'a study in client mode has the same split as locally, and metrics within 1%',
  async () => {
    const there = await cli('run', STUDY, '--json', '--on=client', `--set=path=${path}`, '--set=ranks=16');
    expect(there.stderr).toMatch(/search: trial 3 of 3[^]*Done in/);
    const here = await cli('run', STUDY, '--json', '--set=path=listens.csv', '--set=ranks=16');
    const [report, expected] = [JSON.parse(there.stdout), JSON.parse(here.stdout)];

    expectSameResults(report, expected);
    const split = await contentsOf(report, 'split', store);
    expect(split).toMatch(/test/);
    expect(split === (await contentsOf(expected, 'split', await openStore(cwd)))).toBe(true);
    expect(report.results.model.path.startsWith(`${root}/`)).toBe(true);
    expect(report.results.search.trials.map(({ engine }) => engine)).toEqual(['native', 'native', 'native']);
    expect(await application(report.run)).toMatchObject({ finalStatus: 'SUCCEEDED' });
  },
  15 * MINUTES,
);

const READING = `import { csv, pipeline } from 'recloom';
export default pipeline('reading', { path: '' }, ({ path }) => ({ listens: csv(path, { plays: 'int' }) }));`;

test(
  'in cluster mode a run outlives its spark-submit, and attach picks it up',
  async () => {
    writeFileSync(join(cwd, 'reading.ts'), READING);
    const { stdout: id } = await cli('run', 'reading.ts', '--on=cluster', `--set=path=${path}`, '--detach');
    await until(() => application(id));
    process.kill(-Number(readFileSync(join(env.RECLOOM_CACHE, 'runs', id, 'pid'), 'utf8')), 'SIGKILL');

    const { stdout, stderr } = await cli('attach', '--json');
    expect(stderr).toContain('Done in');
    expect(JSON.parse(stdout)).toMatchObject({
      run: id,
      results: { listens: { rows: listens.trim().split('\n').length - 1 } },
    });
    expect((await cli('logs')).stdout).toMatch(/^\w+: ran, [\d,]+ rows/m);
  },
  10 * MINUTES,
);

test('cancelling in cluster mode kills the application, not just the client', async () => {
  const { stdout: id } = await cli('run', STUDY, '--on=deaf', `--set=path=${path}`, '--detach');
  await until(() => application(id));
  expect((await cli('status')).stdout).toMatch(/: (waiting|running)/);

  expect(await cli('cancel', id)).toMatchObject({ exitCode: 0, stderr: expect.stringContaining('is cancelled') });
  expect(await application(id)).toMatchObject({ finalStatus: 'KILLED' });
  expect((await cli('logs', id)).stdout).toContain('application_');
});

/** Packed as docs/clusters.md says. */
function packedPython() {
  const lock = packagePath('jobs/requirements/core.txt');
  return installOnce('archive', lock, async (folder) => {
    const kept = readFileSync(lock, 'utf8').replace(/^(pyspark|py4j)\b.*\n/gm, '');
    writeFileSync(join(folder, 'requirements.txt'), kept);
    await execa(python, ['-m', 'venv', '--copies', 'env'], { cwd: folder });
    await execa(
      'env/bin/python',
      ['-m', 'pip', 'install', '-q', '--no-deps', '--no-compile', '-r', 'requirements.txt'],
      { cwd: folder },
    );
    await execa('tar', ['-C', 'env', '-I', 'gzip -1', '-cf', 'python.tar.gz', '.'], { cwd: folder });
    await execa('rm', ['-r', 'env'], { cwd: folder });
  });
}

async function barePython() {
  const folder = join(cwd, 'bare');
  if (!existsSync(folder)) await execa(python, ['-m', 'venv', '--without-pip', folder]);
  return join(folder, 'bin/python');
}

test(
  'an archive brings the packages to nodes whose own Python has none',
  async () => {
    const archive = `${cluster.uri}/envs/python.tar.gz`;
    await store.write(archive, readFileSync(join(await packedPython(), 'python.tar.gz')));
    const properties = { ...options.properties, 'spark.pyspark.python': await barePython() };
    const on = yarn({ ...options, properties, python: { archive } });
    const report = await run(reading, { on, root, params: { path } });
    expect(report.stages).toMatchObject([{ status: 'ran' }]);
  },
  15 * MINUTES,
);

test('an executor without the packages is named before any stage runs', async () => {
  const properties = { ...options.properties, 'spark.pyspark.driver.python': python };
  const on = yarn({ ...options, properties, python: { executable: await barePython() } });
  const error = await failureOf(run(reading, { on, root, params: { path } }));
  expect(error).toMatchObject({ code: 'missing-package', report: { stages: [] } });
  expect(error.message).toMatch(/^On an executor: Python 3\.\S+ \(.*bare.*\) lacks numpy, scipy/);
});

test('executors too large for YARN are named as that', async () => {
  const on = yarn({ ...options, deployMode: 'cluster', workerMemory: '64g' });
  const error = await failureOf(run(reading, { on, root, params: { path } }));
  expect(error.code).toBe('container-too-large');
  expect(error.message).toContain('workerMemory');
});
