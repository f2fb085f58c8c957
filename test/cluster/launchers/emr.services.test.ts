import { randomUUID } from 'node:crypto';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { emr, run } from 'recloom';
import { openStore } from '../../../cluster/stores/open.js';
import { folderWith } from '../../support/cli.js';
import { startEmr } from '../../support/servers/clouds/emr.js';
import { scriptedNode } from '../../support/servers/clouds/nodes.js';
import { startS3, useOfflineCloud } from '../../support/servers/emulators/index.js';
import { cloudContract } from './cloud-contract.js';
import { failureOf, reading, until } from './pipelines.js';

useOfflineCloud();
process.env.RECLOOM_CACHE = folderWith();

const SPEED = 2000;
let s3, store, cloud, root;

beforeAll(async () => {
  s3 = await startS3();
  await s3.createBucket('bucket');
  store = await openStore('s3://bucket', s3.storage);
});
afterAll(() => s3?.stop());
beforeEach(async () => {
  cloud = await startEmr(store, scriptedNode(store), SPEED);
  root = `s3://bucket/${randomUUID()}`;
});
afterEach(() => cloud.stop());

const on = (cluster, more = {}) =>
  emr({
    region: 'us-east-1',
    cluster,
    endpoint: cloud.endpoint,
    storage: s3.storage,
    pollSeconds: 20 / SPEED,
    ...more,
  });
const start = (launcher, more = {}) => run(reading, { on: launcher, root, params: { path: `${root}/a.csv` }, ...more });
const placeOn = (cluster) => ({ cloud, store, root, on: on(cluster), patient: on(cluster, { pollSeconds: 0.3 }) });

describe('an existing cluster', () => {
  let shared;
  const others = (count) => Array(count).fill({ Name: 'other', HadoopJarStep: { Jar: 'other.jar', Args: [] } });

  beforeEach(() => {
    shared = cloud.addCluster();
  });

  cloudContract(
    () => ({ ...placeOn(shared.Id), made: () => shared.steps.length, alive: () => cloud.clusters.length - 1 }),
    {
      create: ['AddJobFlowSteps'],
      poll: 'DescribeStep',
    },
  );

  test('waits for room in a full queue, and harms no other step', async () => {
    shared.add(others(256));
    const onEvent = ({ message }) => message?.includes('Waiting for room') && shared.cancel(shared.steps[0]);
    expect((await start(on(shared.Id), { onEvent })).status).toBe('succeeded');
    expect(shared.steps.at(-1).ActionOnFailure).toBe('CONTINUE');
    expect(shared.hasEnded).toBe(false);
  });

  test('finds its step beyond the first page after a lost reply', async () => {
    cloud.faults.inject('AddJobFlowSteps', 'lose-reply');
    await start(on(shared.Id), {
      onEvent: ({ message }) => message?.includes('Trying again') && shared.add(others(120)),
    });
    expect(shared.steps.filter(({ Name }) => Name !== 'other')).toHaveLength(1);
    expect(cloud.faults.requests('ListSteps').map(({ Marker }) => Marker)).toContain('100');
  });

  test('searches before every send once one went unanswered', async () => {
    cloud.faults.inject('AddJobFlowSteps', 'lose-request');
    cloud.faults.inject('AddJobFlowSteps', 'throttle');
    await start(on(shared.Id));
    const names = cloud.faults.calls.map(({ name }) => name);
    expect(names[names.lastIndexOf('AddJobFlowSteps') - 1]).toBe('ListSteps');
  });

  test('tells a cluster that dies from a cancelled step', async () => {
    cloud.node.job = (outbox) => outbox.hang();
    const failing = failureOf(start(on(shared.Id)));
    await until(() => cloud.node.starts === 1);
    shared.terminate('INSTANCE_FAILURE', 'All slaves in the job flow were terminated');
    expect(await failing).toMatchObject({
      code: 'cluster-ended',
      message: expect.stringContaining('INSTANCE_FAILURE'),
    });
    expect((await failureOf(start(on(shared.Id)))).code).toBe('cluster-ended');
  });

  test('names a wrong id, and a step that is too long', async () => {
    expect((await failureOf(start(on('j-NONE')))).code).toBe('cluster-missing');
    const { message } = await failureOf(start(on(shared.Id, { properties: { long: 'x'.repeat(10_000) } })));
    expect(message).toContain('EMR allows 10240');
  });

  test('stages what has not changed only once', async () => {
    await start(on(shared.Id));
    await start(on(shared.Id));
    const names = (await store.list(`${root}/staged`)).map(({ uri }) => uri.split('/').at(-1));
    expect(names.sort()).toEqual(['job.py', 'launch.py', 'recloom_jobs.zip', 'settings.json', 'settings.json']);
  });
});

describe('a cluster for the run', () => {
  const alive = () => cloud.clusters.filter(({ hasEnded }) => !hasEnded).length;

  cloudContract(() => ({ ...placeOn({}), made: () => cloud.clusters.length, alive }), {
    create: ['RunJobFlow'],
    poll: 'DescribeStep',
  });

  test('ends by itself, and has an idle limit', async () => {
    await start(on({ idleMinutes: 5 }));
    const expected = { Instances: { KeepJobFlowAliveWhenNoSteps: false }, AutoTerminationPolicy: { IdleTimeout: 300 } };
    expect(cloud.clusters[0].request).toMatchObject(expected);
  });

  test("shows a failed bootstrap's own words", async () => {
    cloud.node.bootstrap = async () => ({ failed: true, output: 'ERROR: No matching distribution found for numba\n' });
    const { code, message } = await failureOf(start(on({})));
    expect(code).toBe('bootstrap-failed');
    expect(message).toMatch(/BOOTSTRAP_FAILURE[^]*No matching distribution found for numba/);
  });

  test('is ended by an abort while it starts, even if its id never arrived', async () => {
    const stop = new AbortController();
    cloud.isSlowToStart = true;
    cloud.faults.inject('RunJobFlow', 'lose-reply');
    const onEvent = ({ message }) => message?.includes('Trying again') && stop.abort();
    expect((await failureOf(start(on({}), { signal: stop.signal, onEvent }))).code).toBe('cancelled');
    expect([cloud.clusters.length, alive(), cloud.node.starts]).toEqual([1, 0, 0]);
  });

  test('warns of a root on its own HDFS, and of a cluster that it could not end', async () => {
    const codes = [];
    cloud.faults.inject('TerminateJobFlows', 'deny');
    const { warnings } = await start(on({}, { staging: root }), {
      root: 'hdfs:///recloom',
      onEvent: ({ code }) => code && codes.push(code),
    });
    expect(codes).toEqual(['root-dies-with-cluster', 'cluster-not-deleted']);
    expect(warnings.map(({ code }) => code)).toEqual(codes);
  });
});
