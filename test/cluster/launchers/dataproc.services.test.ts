import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { dataproc, run } from 'recloom';
import { openStore } from '../../../cluster/stores/open.js';
import { folderWith, recloom } from '../../support/cli.js';
import { startDataproc } from '../../support/servers/clouds/dataproc.js';
import { scriptedNode } from '../../support/servers/clouds/nodes.js';
import { startGcs, useOfflineCloud } from '../../support/servers/emulators/index.js';
import { cloudContract } from './cloud-contract.js';
import { failureOf, reading, until } from './pipelines.js';

useOfflineCloud();
process.env.RECLOOM_CACHE = folderWith();

let gcs, store, cloud, root;

beforeAll(async () => {
  gcs = await startGcs();
  await gcs.createBucket('bucket');
  store = await openStore('gs://bucket', gcs.storage);
});
afterAll(() => gcs?.stop());
beforeEach(async () => {
  cloud = await startDataproc(store, scriptedNode(store));
  root = `gs://bucket/${randomUUID()}`;
});
afterEach(() => cloud.stop());

function options(where) {
  const standIn = { endpoint: cloud.endpoint, anonymous: true, storage: gcs.storage, pollSeconds: 0.01 };
  return { project: 'project', region: 'us-central1', ...standIn, ...where };
}
const start = (where, more = {}) =>
  run(reading, { on: dataproc(options(where)), root, params: { path: `${root}/a.csv` }, ...more });
const alive = () =>
  [...cloud.clusters.values()].filter(({ config, status }) => config && status.state !== 'DELETING').length;
const placeOn = (where) => () => ({
  ...{ cloud, store, root, alive, made: () => cloud.jobs.size + cloud.batches.size },
  ...{ on: dataproc(options(where)), patient: dataproc(options({ ...where, pollSeconds: 0.3 })) },
});

describe('an existing cluster', () => {
  beforeEach(() => {
    cloud.addCluster('shared');
  });

  cloudContract(placeOn({ cluster: 'shared' }), { create: ['SubmitJob'], poll: 'GetJob' });

  test('names a wrong name', async () => {
    expect(await failureOf(start({ cluster: 'none' }))).toMatchObject({ code: 'cluster-missing' });
  });
});

describe('Serverless', () => {
  cloudContract(placeOn({ serverless: {} }), { create: ['CreateBatch'], poll: 'GetBatch' });
});

describe('a cluster for the run', () => {
  cloudContract(placeOn({ cluster: {} }), { create: ['CreateCluster', 'SubmitJob'], poll: 'GetJob' });

  test("shows a failed bootstrap's own words, and deletes what is left", async () => {
    cloud.node.bootstrap = async () => ({ failed: true, output: 'ERROR: No matching distribution found for numba\n' });
    const { code, message } = await failureOf(start({ cluster: {} }));
    expect([code, alive()]).toEqual(['bootstrap-failed', 0]);
    expect(message).toContain('No matching distribution found for numba');
  });

  test('outlasts throttled polls while it starts', async () => {
    cloud.faults.inject('GetCluster', 'throttle', 20);
    expect((await start({ cluster: {} })).status).toBe('succeeded');
  });

  test('is left for attach if contact is lost while it starts', async () => {
    cloud.faults.inject('GetCluster', 'throttle', 1000);
    expect([(await failureOf(start({ cluster: {} }))).code, alive()]).toEqual(['contact-lost', 1]);
  });

  test('is deleted after an abort while it starts', async () => {
    const stop = new AbortController();
    cloud.isSlowToStart = true;
    function onEvent({ message }) {
      if (message.endsWith('to start')) stop.abort();
      if (message.endsWith('can be deleted')) cloud.isSlowToStart = false;
    }
    expect((await failureOf(start({ cluster: {} }, { signal: stop.signal, onEvent }))).code).toBe('cancelled');
    expect([cloud.jobs.size, alive()]).toEqual([0, 0]);
    expect(cloud.faults.requests('CreateCluster')[0].cluster.config.lifecycleConfig.idleDeleteTtl.seconds).toBe('900');
  });
});

describe('the command line', () => {
  function project(where) {
    const cwd = folderWith({
      'a.ts': `import { csv, pipeline } from 'recloom';
export default pipeline('a', { listens: csv('${root}/a.csv', { plays: 'int' }) });`,
      'recloom.config.ts': `import { dataproc } from 'recloom';
export default { targets: { prod: { root: '${root}', on: dataproc(${JSON.stringify(options(where))}) } } };`,
    });
    return { cwd, cli: (args, env = {}) => recloom(args, { cwd, env: { ...process.env, ...env } }) };
  }

  test('attach goes on after the CLI was killed while the cluster was starting', async () => {
    const { cli } = project({ cluster: {} });
    cloud.isSlowToStart = true;
    const first = cli(['run', 'a.ts', '--on', 'prod']);
    await until(() => cloud.clusters.size === 1 || first.exitCode !== null);
    first.kill('SIGKILL');
    await first;
    expect(JSON.parse((await cli(['status', '--json'])).stdout)).toMatchObject({ pipeline: 'a', status: 'waiting' });

    cloud.isSlowToStart = false;
    const { exitCode, stdout, stderr } = await cli(['attach', '--json']);
    expect(stderr).toContain('listens: 3 rows');
    expect([exitCode, JSON.parse(stdout).status, cloud.jobs.size, alive()]).toEqual([0, 'succeeded', 1, 0]);
    expect((await cli(['logs'])).stdout).toBe('listens: ran');
  });

  test('Ctrl-C cancels the job and deletes the cluster', async () => {
    cloud.node.job = (outbox) => outbox.hang();
    const running = project({ cluster: {} }).cli(['run', 'a.ts', '--on', 'prod']);
    await until(() => cloud.node.starts === 1 || running.exitCode !== null);
    running.kill('SIGINT');
    expect([(await running).exitCode, [...cloud.jobs.values()][0].status.state, alive()]).toEqual([
      130,
      'CANCELLED',
      0,
    ]);
  });

  test('SIGTERM leaves the run running', async () => {
    const { cli } = project({ serverless: {} });
    cloud.node.job = (outbox) => outbox.hang();
    const running = cli(['run', 'a.ts', '--on', 'prod']);
    await until(() => cloud.node.starts === 1 || running.exitCode !== null);
    running.kill('SIGTERM');
    expect([(await running).signal, [...cloud.batches.values()][0].state]).toEqual(['SIGTERM', 'RUNNING']);
  });

  test('another Ctrl-C ends the wait for a deletion, and says how to go on', async () => {
    cloud.isSlowToStart = true;
    const running = project({ cluster: {}, pollSeconds: 0.3 }).cli(['run', 'a.ts', '--on', 'prod']);
    await until(() => cloud.clusters.size === 1 || running.exitCode !== null);
    const pressing = setInterval(() => running.kill('SIGINT'), 200);
    const { exitCode, stderr } = await running;
    clearInterval(pressing);
    const id = [...cloud.clusters.keys()][0].split('recloom-').at(-1);
    expect([exitCode, stderr]).toEqual([130, expect.stringContaining(`End them with: recloom cancel ${id}`)]);
    cloud.isSlowToStart = false;
  });

  test('--detach prints the id, by which cancel ends the run', async () => {
    const { cli } = project({ serverless: {} });
    cloud.node.job = (outbox) => outbox.hang();
    const { stdout: id } = await cli(['run', 'a.ts', '--on', 'prod', '--detach']);
    expect(await cli(['cancel', id])).toMatchObject({
      exitCode: 0,
      stderr: expect.stringContaining(`Run ${id} is cancelled.`),
    });
  });

  test('cancel fails for as long as the cluster stays', async () => {
    const { cli } = project({ cluster: {} });
    cloud.node.job = (outbox) => outbox.hang();
    const { stdout: id } = await cli(['run', 'a.ts', '--on', 'prod', '--detach']);
    cloud.faults.inject('DeleteCluster', 'deny');
    expect([(await cli(['cancel', id])).exitCode, alive()]).toEqual([1, 1]);
    expect([(await cli(['cancel', id])).exitCode, alive()]).toEqual([0, 0]);
  });

  test('wrong calls and missing credentials are told plainly', async () => {
    const { cwd, cli } = project({ serverless: {}, anonymous: false });
    const told = (exitCode, text) => ({ exitCode, stderr: expect.stringContaining(text) });
    const noKey = { GOOGLE_APPLICATION_CREDENTIALS: join(cwd, 'none.json') };
    expect(await cli(['run', 'a.ts', '--on', 'prod'], noKey)).toMatchObject(told(1, 'No usable Google credentials'));
    expect(await cli(['run', 'a.ts', '--on', 'prd'])).toMatchObject(told(2, "Did you mean 'prod'?"));
    expect(await cli(['run', 'a.ts', '--dry-run'])).toMatchObject(told(2, 'needs a cluster'));
    expect(await cli(['status', 'none'])).toMatchObject(told(2, "No run 'none'"));
    writeFileSync(join(cwd, 'recloom.config.ts'), "import { emr } from 'recloom';\nemr({ region: 'x' });");
    expect(await cli(['run', 'a.ts', '--on', 'prod'])).toMatchObject(
      told(2, 'recloom.config.ts:2: emr: region must be'),
    );
  });
});
