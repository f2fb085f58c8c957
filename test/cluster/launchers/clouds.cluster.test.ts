/** The real SDKs submit to stand-ins, which run the job with a real spark-submit from the staged files alone. */
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { dataproc, emr, local, run } from 'recloom';
import { openStore } from '../../../cluster/stores/open.js';
import { packagePath } from '../../../shared/package-path.js';
import { folderWith, QUICK_JVM } from '../../support/cli.js';
import { listens, listensCsv } from '../../support/listens.js';
import { startDataproc } from '../../support/servers/clouds/dataproc.js';
import { startEmr } from '../../support/servers/clouds/emr.js';
import { sparkNode } from '../../support/servers/clouds/nodes.js';
import { startGcs, startS3, useOfflineCloud } from '../../support/servers/emulators/index.js';
import { spark35 } from '../../support/spark35/index.js';
import { expectSameResults, failureOf, reading, study } from './pipelines.js';

const LONG = 15 * 60_000;

useOfflineCloud();
Object.assign(process.env, QUICK_JVM, { RECLOOM_CACHE: folderWith() });

let s3, gcs, aws, google, storage, onEmr, onDataproc;

beforeAll(async () => {
  [s3, gcs] = await Promise.all([startS3(), startGcs()]);
  await Promise.all([s3.createBucket('bucket'), gcs.createBucket('bucket')]);
  storage = { ...s3.storage, ...gcs.storage };
  const [onS3, onGcs] = [await openStore('s3://', storage), await openStore('gs://', storage)];
  await Promise.all([
    onS3.write('s3://bucket/listens.csv', listensCsv),
    onGcs.write('gs://bucket/listens.csv', listensCsv),
  ]);

  // EMR's releases have Spark 3.5.
  aws = await startEmr(onS3, await sparkNode(onS3, storage, 's3', await spark35()), 40);
  google = await startDataproc(onGcs, await sparkNode(onGcs, storage, 'gs'));
  symlinkSync(packagePath('.cache/connectors'), join(process.env.RECLOOM_CACHE, 'connectors'));
  const common = { storage, pollSeconds: 0.5, properties: { 'spark.sql.shuffle.partitions': 2 } };
  onEmr = (cluster) => emr({ ...common, region: 'us-east-1', endpoint: aws.endpoint, cluster });
  onDataproc = (where) =>
    dataproc({ ...common, project: 'p', region: 'us-central1', endpoint: google.endpoint, anonymous: true, ...where });
}, LONG);

afterAll(async () => {
  for (const server of [aws, google, s3, gcs]) await server?.stop();
});

const at = (scheme, folder = 'root') => ({
  root: `${scheme}://bucket/${folder}`,
  params: { path: `${scheme}://bucket/listens.csv` },
});

test(
  'a study gives the same on a new EMR cluster with Spark 3.5, on a new Dataproc cluster, and locally between S3 and GCS',
  async () => {
    const onAws = await run(study, { on: onEmr({}), ...at('s3') });
    const onGoogle = await run(study, { on: onDataproc({ cluster: {} }), ...at('gs') });
    const here = await run(study, { on: local({ storage }), ...at('gs', 'local'), params: at('s3').params });
    expect(onAws.versions.spark).toMatch(/^3\.5\./);
    expectSameResults(onAws, here);
    expectSameResults(onGoogle, here);
    const { als, popular } = here.results.test.models;
    expect(als.metrics['ndcg@10'].value).toBeGreaterThan(popular.metrics['ndcg@10'].value);
  },
  2 * LONG,
);

test('an existing EMR cluster reports a wrong input as the job names it', async () => {
  const wrong = { on: onEmr(aws.addCluster().Id), ...at('s3'), params: { path: 's3://bucket/listen.csv' } };
  const { code, message } = await failureOf(run(reading, wrong));
  expect([code, message]).toEqual(['missing-file', expect.stringContaining('Did you mean s3://bucket/listens.csv?')]);
});

test(
  'a Serverless batch runs, and an existing Dataproc cluster reuses what it stored',
  async () => {
    const first = await run(reading, { on: onDataproc({ serverless: {} }), ...at('gs') });
    google.addCluster('shared');
    const second = await run(reading, { on: onDataproc({ cluster: 'shared' }), ...at('gs') });
    expect([...first.stages, ...second.stages]).toMatchObject([
      { status: 'ran', rows: listens.length },
      { status: 'reused' },
    ]);
  },
  LONG,
);
