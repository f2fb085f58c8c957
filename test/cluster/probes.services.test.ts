/** Each launcher's probes, against the clouds' stand-ins and ports where nothing listens. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, jest, test } from '@jest/globals';
import { dataproc, emr, local, sparkSubmit, yarn } from 'recloom';
import { checkTarget } from '../../cli/doctor/checks.js';
import { folderWith } from '../support/cli.js';
import { startDataproc } from '../support/servers/clouds/dataproc.js';
import { startEmr } from '../support/servers/clouds/emr.js';
import { startGcs, useOfflineCloud } from '../support/servers/emulators/index.js';
import { freeAddress, serve } from '../support/servers/loopback.js';
import { python, sparkHome } from '../support/servers/spark-home.js';

useOfflineCloud();
process.env.RECLOOM_CACHE = folderWith();

const closed = await freeAddress();

/** One of a target's checks, as a line. */
async function check(name, { probes }, root) {
  const only = async (...args) => ({ [name]: (await probes(...args))[name] });
  const [{ status, message, fix }] = await checkTarget('target', { on: { probes: only }, root }, 60);
  return `${status}: ${message} ${fix ?? ''}`;
}

const withEnv = (more) => jest.replaceProperty(process, 'env', { ...process.env, ...more });
afterEach(() => jest.restoreAllMocks());

describe('EMR', () => {
  let cloud;
  const on = (cluster, more) => emr({ region: 'us-east-1', cluster, endpoint: cloud.endpoint, ...more });
  const platform = (...args) => check('platform', on(...args), 's3://bucket/root');

  beforeAll(async () => {
    cloud = await startEmr(undefined, undefined, 1000);
  });
  afterAll(() => cloud.stop());

  test('one reading call tells how a cluster stands, or that one could be made', async () => {
    const shared = cloud.addCluster();
    expect(await platform(shared.Id)).toMatch(/^ok: The cluster is (STARTING|WAITING)/);
    expect(await platform({})).toMatch(/^ok: EMR answers/);
    shared.terminate('USER_REQUEST', '');
    expect(await platform(shared.Id)).toMatch(/^failed: The cluster is TERMINAT.*Name one that is running/);
    expect(cloud.faults.calls.map(({ name }) => name)).toEqual(['DescribeCluster', 'ListClusters', 'DescribeCluster']);
  });

  test('each refusal has its fix', async () => {
    expect(await platform('j-NONE')).toMatch(/^failed: .*not valid.*Check the id and the region/);
    cloud.faults.inject('ListClusters', 'deny');
    expect(await platform({})).toMatch(/^failed: .*Not authorized.*permissions/);
    cloud.faults.inject('ListClusters', 'throttle');
    expect(await platform({})).toMatch(/^warning: .*throttling.*Try again/);
    expect(await platform({}, { endpoint: closed })).toMatch(/^failed: .*ECONNREFUSED.*Check the network/);
  });

  test('a root that a run would refuse, or cannot reach, fails', async () => {
    const target = on({}, { storage: { s3: { endpoint: closed } } });
    expect(await check('root', target, 's3://bucket/root')).toMatch(/^failed: .*ECONNREFUSED.*s3\.endpoint/);
    expect(await check('root', target, '/data/root')).toMatch(/^failed: .*is on this machine/);
    expect(await check('root', target, undefined)).toMatch(/^warning: .*needs --root/);
  });
});

describe('Dataproc', () => {
  let cloud, gcs;
  const on = (where) =>
    dataproc({
      project: 'p',
      region: 'us-central1',
      endpoint: cloud.endpoint,
      anonymous: true,
      storage: gcs.storage,
      ...where,
    });
  const platform = (where) => check('platform', on(where), 'gs://bucket/root');

  beforeAll(async () => {
    [cloud, gcs] = await Promise.all([startDataproc(), startGcs()]);
    await gcs.createBucket('bucket');
    cloud.addCluster('shared');
  });
  afterAll(() => Promise.all([cloud.stop(), gcs.stop()]));

  test('one reading call tells that it can be reached', async () => {
    expect(await platform({ cluster: 'shared' })).toMatch(/^ok: The cluster is RUNNING/);
    expect(await platform({ cluster: {} })).toMatch(/^ok: Dataproc answers/);
    expect(await platform({ serverless: {} })).toMatch(/^ok: Dataproc answers/);
    expect(cloud.faults.calls.map(({ name }) => name)).toEqual(['GetCluster', 'GetCluster', 'GetBatch']);
  });

  test('each refusal has its fix', async () => {
    expect(await platform({ cluster: 'none' })).toMatch(/^failed: .*Not found.*Check the cluster's name/);
    cloud.faults.inject('GetCluster', 'deny', 2);
    expect(await platform({ cluster: 'shared' })).toMatch(/^warning: .*which runs do not need/);
    expect(await platform({ cluster: {} })).toMatch(/^failed: .*Not authorized.*permissions/);
    cloud.clusters.get('shared').status.state = 'STOPPED';
    expect(await platform({ cluster: 'shared' })).toMatch(/^failed: The cluster is STOPPED.*Start it/);
    expect(await platform({ cluster: {}, endpoint: new URL(closed).host })).toMatch(/^failed: .*did not answer/);
  });

  test("the root's bucket must be there, unless only the cluster needs it", async () => {
    expect(await check('root', on({ cluster: {} }), 'gs://bucket/root')).toMatch(/^ok: .*can be listed/);
    expect(await check('root', on({ cluster: {} }), 'gs://absent/root')).toMatch(/^failed: .*no such bucket/);
    const staged = (cluster) => on({ cluster, staging: 'gs://absent/staging' });
    expect(await check('root', staged('shared'), 'hdfs:///root')).toMatch(/^ok: .*was not tried/);
    expect(await check('root', staged({}), 'hdfs:///root')).toMatch(/^warning: .*lost when the cluster is deleted/);
    expect(await check('staging', staged({}), 'hdfs:///root')).toMatch(/^failed: .*no such bucket/);
  });
});

describe('spark-submit', () => {
  test('a master must take connections, at one of its addresses', async () => {
    const server = await serve(() => undefined);
    const at = (...urls) =>
      sparkSubmit({ sparkHome, master: `spark://${urls.map((url) => new URL(url).host).join(',')}` });
    expect(await check('platform', at(closed, server.url)).finally(server.stop)).toMatch(/^ok: .*takes connections/);
    expect(await check('platform', at(closed))).toMatch(/^failed: Nothing takes connections/);
  });

  test('YARN needs its tools, its settings and its HDFS', async () => {
    withEnv({ HADOOP_CONF_DIR: '', YARN_CONF_DIR: '' });
    // Tools that do nothing, so that no default address could be tried.
    const home = folderWith();
    expect(await check('platform', yarn({ sparkHome: home }))).toMatch(/^failed: There is no .*spark-submit/);
    mkdirSync(join(home, 'bin'));
    writeFileSync(join(home, 'bin/spark-submit'), '');
    expect(await check('platform', yarn({ sparkHome: home }))).toMatch(/^warning: YARN was not asked/);
    expect(await check('platform', yarn({ sparkHome: home, hadoopConfDir: home }))).toMatch(/^failed: .*no yarn-site/);
    const lab = yarn({ storage: { hdfs: { nameNodes: [closed] } } });
    expect(await check('root', lab, 'hdfs:///root')).toMatch(/^failed: Could not list hdfs:/);
  });
});

describe('this machine', () => {
  function withPackages(versions, spark) {
    const folder = folderWith();
    const put = (name, file, text) => {
      mkdirSync(join(folder, name));
      writeFileSync(join(folder, name, file), text);
    };
    for (const [name, version] of Object.entries(versions)) {
      put(`${name}-${version}.dist-info`, 'METADATA', `Name: ${name}\nVersion: ${version}\n`);
    }
    put('pyspark', '__init__.py', 'raise SystemExit');
    writeFileSync(join(folder, 'pyspark/version.py'), `__version__: str = "${spark}"\n`);
    withEnv({ RECLOOM_PYTHON: python, PYTHONPATH: folder });
  }

  test('old packages, and a SPARK_HOME of another version, are told', async () => {
    withPackages({ numpy: '1.9.0' }, '3.4.1');
    expect(await check('packages', local())).toMatch(/^failed: numpy 1\.9\.0 is older/);
    expect(await check('spark', local())).toMatch(/^failed: PySpark 3\.4\.1 is older/);
    withPackages({}, '3.5.9');
    withEnv({ SPARK_HOME: sparkHome });
    expect(await check('spark', local())).toMatch(/^warning: PySpark 3\.5\.9 .*Unset SPARK_HOME/);
    withEnv({ PYTHONPATH: '' });
    expect(await check('spark', local())).toMatch(/^ok: PySpark 4/);
  });

  test('a Python without the packages is told which', async () => {
    const folder = folderWith();
    writeFileSync(join(folder, 'python'), `#!/bin/sh\nexec '${python}' -S "$@"\n`, { mode: 0o755 });
    withEnv({ RECLOOM_PYTHON: join(folder, 'python'), PYTHONPATH: '' });
    expect(await check('packages', local())).toMatch(/^failed: .*lacks numpy, scipy.*Unset RECLOOM_PYTHON/);
    expect(await check('spark', local())).toMatch(/^failed: .*lacks pyspark/);
  });

  test('memory is set against the options', async () => {
    expect(await check('memory', local({ memory: '1g', workerMemory: '512m' }))).toMatch(/^ok: .*1\.0 GB.*0\.5 GB/);
    expect(await check('memory', local({ properties: { 'spark.driver.memory': '900t' } }))).toMatch(
      /^warning: .*Lower/,
    );
    expect(await check('memory', local({ memory: '100m' }))).toMatch(/^warning: .*Raise/);
    expect(await check('memory', local({ memory: 'lots' }))).toMatch(/^failed: .*must be a size/);
  });

  test('a root below a file cannot be made', async () => {
    const root = join(folderWith({ file: '' }), 'file/root');
    expect(await check('root', local(), root)).toMatch(/^failed: .*file is a file/);
  });
});
