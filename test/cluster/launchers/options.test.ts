import { describe, expect, test } from '@jest/globals';
import { dataproc, emr, sparkSubmit, yarn } from 'recloom';
import { dryRun } from '../../../runner/detached.js';
import { failureOf, reading } from './pipelines.js';

const AWS = { region: 'us-east-1', cluster: 'j-1' };
const GOOGLE = { project: 'p', region: 'us-central1' };

test.each([
  [() => yarn({ executors: 0 }), 'yarn: executors must be a whole number of 1 or more, not 0.'],
  [() => yarn({ workerMemory: '4' }), `yarn: workerMemory must be a size such as '4g' or '512m', not "4".`],
  [() => yarn({ executor: 2 }), "yarn: there is no option 'executor'."],
  [() => yarn({ python: { archive: 'env.zip' } }), /python.* must be/],
  [() => yarn({ properties: { a: '{{USER}}' } }), 'yarn: properties.a must not hold {{, }} or a control character.'],
  [() => yarn({ storage: { s3: { endpont: 'x' } } }), "yarn: there is no option 'storage.s3.endpont'."],
  [() => yarn({ storage: { hdfs: { nameNodes: 'x' } } }), 'yarn: storage.hdfs.nameNodes must be a list of addresses.'],
  [() => yarn({ storage: { hdfs: { basicAuth: 'a:b' } } }), 'yarn: storage.hdfs.basicAuth must be { user, password }.'],
  [() => sparkSubmit({}), 'sparkSubmit: master is missing'],
  [() => sparkSubmit({ master: 'spark://host:7077', deployMode: 'cluster' }), "only with deployMode 'client'."],
  [() => dataproc({ ...GOOGLE, serverless: {}, executorCores: 2 }), 'must be 4, 8 or 16 on Serverless, not 2.'],
  [() => emr(), 'emr: its options must be an object.'],
  [() => emr({ ...AWS, cluster: 'prod' }), "emr: cluster must be an id such as 'j-"],
  [() => emr({ ...AWS, cluster: { release: '7.13' } }), 'emr: cluster.release must be a label'],
  [() => dataproc(GOOGLE), 'dataproc: give either cluster or serverless.'],
  [() => dataproc({ ...GOOGLE, cluster: { idleMinutes: 1 } }), 'from 5 to 20160, not 1.'],
])('a wrong option is named: %#', (make, message) => {
  expect(make).toThrow(message);
});

test.each([
  ['spark.hadoop.fs.s3a.secret.key', 'hunter2'],
  ['spark.hadoop.fs.azure.account.key.music.dfs.core.windows.net', 'hunter2'],
  ['spark.kubernetes.authenticate.oauthToken', 'hunter2'],
  ['spark.executorEnv.HF_TOKEN', 'hunter2'],
  ['spark.driver.extraJavaOptions', '-Xss4m -Dhttp.proxyPassword=hunter2'],
  ['spark.executorEnv.HTTPS_PROXY', 'http://ada:hunter2@proxy:3128'],
])('the secret in %s is refused, and not repeated', (name, value) => {
  const make = () => emr({ ...AWS, properties: { [name]: value } });
  expect(make).toThrow(`properties.${name} is a secret`);
  expect(make).not.toThrow('hunter2');
});

test.each([
  ['spark.hadoop.fs.azure.account.keyprovider.music', 'a.Provider'],
  ['spark.hadoop.fs.gs.auth.access.token.provider.impl', 'a.Provider'],
  ['spark.kubernetes.authenticate.oauthTokenFile', '/run/token'],
  ['spark.driver.extraJavaOptions', '-Dtoken.file=/run/token'],
  ['spark.executorEnv.TOKENIZERS_PARALLELISM', '0'],
  ['spark.redaction.regex', 'secret|password'],
])('%s is no secret', (name, value) => {
  expect(() => emr({ ...AWS, properties: { [name]: value } })).not.toThrow();
});

const plan = (on, root, path = `${root}/a.csv`, onEvent?) => dryRun(reading, { on, root, params: { path }, onEvent });

describe('places', () => {
  test.each([
    [yarn(), '.recloom', 'hdfs://nn/a.csv', 'invalid-root'],
    [emr(AWS), '/tmp/root', 's3://b/a.csv', 'invalid-root'],
    [emr(AWS), 's3://b/root', 'a.csv', 'invalid-path'],
    [emr(AWS), 'hdfs:///root', 's3://b/a.csv', 'invalid-staging'],
    [dataproc({ ...GOOGLE, serverless: {} }), 'gs://b/my root', 'gs://b/a.csv', 'invalid-staging'],
    [emr(AWS), 's3://key:secret@b/root', 's3://b/a.csv', 'storage-uri-invalid'],
  ])('that a cluster cannot use are refused: %#', async (on, root, path, code) => {
    expect((await failureOf(plan(on, root, path))).code).toBe(code);
  });

  test('a local file on YARN is warned about', async () => {
    const events = [];
    await plan(yarn(), 'hdfs://nn/root', 'a.csv', (event) => events.push(event));
    expect(events).toMatchObject([{ event: 'warning', code: 'local-path' }]);
  });
});

describe('Spark properties', () => {
  async function propertiesOf(options) {
    const calls = await plan(dataproc({ ...GOOGLE, cluster: 'shared', ...options }), 'gs://b/root');
    return calls.at(-1).request.job.pysparkJob.properties;
  }

  test("leave the native engine its memory outside the heap, within YARN's usual 8 GB", async () => {
    expect(await propertiesOf({})).toMatchObject({
      'spark.executor.memory': '3072m',
      'spark.executor.memoryOverhead': `${4096 + 384}m`,
      'spark.yarn.maxAppAttempts': '1',
    });
    const large = await propertiesOf({ executorMemory: '10g', workerMemory: '0.5g' });
    expect(large['spark.executor.memoryOverhead']).toBe(`${512 + 1024}m`);
  });

  test("of one's own prevail, and keep the archive", async () => {
    const properties = { 'spark.executor.cores': 8, 'spark.archives': 'gs://b/own.zip' };
    expect(await propertiesOf({ properties, python: { archive: 'gs://b/env.tar.gz' } })).toMatchObject({
      'spark.executor.cores': '8',
      'spark.archives': 'gs://b/env.tar.gz#recloom-python,gs://b/own.zip',
    });
  });
});

test('the secrets of the storage options are in no request', async () => {
  const storage = { hdfs: { delegationToken: 'hunter2', basicAuth: { user: 'ada', password: 'hunter2' } } };
  const calls = await plan(yarn({ storage, queue: 'night' }), 'hdfs://nn/root');
  expect(calls.at(-1).request.command).toContain('spark.yarn.queue=night');
  expect(JSON.stringify(calls)).not.toContain('hunter2');
});

test('spark-submit always waits for the application on YARN', async () => {
  const name = 'spark.yarn.submit.waitAppCompletion';
  const calls = await plan(yarn({ deployMode: 'cluster', properties: { [name]: false } }), 'hdfs://nn/root');
  expect(calls.at(-1).request.command.filter((word) => word.startsWith(name))).toEqual([`${name}=true`]);
});
