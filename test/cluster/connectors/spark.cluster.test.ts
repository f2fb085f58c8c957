import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { execa } from 'execa';
import { connectorSettings } from '../../../cluster/connectors/settings.js';
import { openStore } from '../../../cluster/stores/open.js';
import { packagePath } from '../../../shared/package-path.js';
import { useOfflineCloud, startGcs, startS3 } from '../../support/servers/emulators/index.js';
import { startHdfs } from '../../support/servers/hadoop/index.js';
import { python, sparkHome } from '../../support/servers/spark-home.js';

useOfflineCloud();

const servers = {};
let storage, roots, settings;

beforeAll(async () => {
  for (const [name, start] of Object.entries({ hdfs: startHdfs, s3: startS3, gcs: startGcs }))
    servers[name] = await start();
  await servers.s3.createBucket('bucket');
  await servers.gcs.createBucket('bucket');
  storage = { ...servers.hdfs.storage, ...servers.s3.storage, ...servers.gcs.storage };
  roots = [`${servers.hdfs.uri}/spark`, 's3://bucket/spark', 's3a://bucket/spark-a'];

  const hadoopVersion = (await readdir(join(sparkHome, 'jars'))).join(' ').match(/hadoop-client-api-(\S+)\.jar/)[1];
  // PySpark 3.5 is told that it has no GCS connector.
  if (hadoopVersion !== '3.3.4') roots.push('gs://bucket/spark');
  const options = { sparkHome, hadoopVersion, cacheFolder: packagePath('.cache'), storage, notify: () => undefined };
  settings = await connectorSettings(roots, options);
}, 900_000);

afterAll(() => Promise.all(Object.values(servers).map((server) => server.stop())));

function runPython(args, env = {}) {
  const submitArgs = Object.entries(settings).map(([name, value]) => `--conf '${name}=${value}'`);
  return execa(python, args, {
    cwd: packagePath(),
    env: {
      SPARK_LOCAL_IP: '127.0.0.1',
      JAVA_TOOL_OPTIONS: '-XX:TieredStopAtLevel=1',
      PYSPARK_SUBMIT_ARGS: `${submitArgs.join(' ')} pyspark-shell`,
      ...env,
    },
  });
}

const DOUBLE_THE_INPUT = `
import sys
from pyspark.sql import SparkSession

spark = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false").getOrCreate()
for root in sys.argv[1:]:
    rows = spark.read.csv(f"{root}/in é/rows.csv", schema="p string, n int").selectExpr("p", "2 * n AS n")
    rows.write.partitionBy("p").parquet(f"{root}/out")
    print(sorted(list(row) for row in spark.read.parquet(f"{root}/out").select("p", "n").collect()))
`;

test('Spark reads what a store wrote, and a store reads the Parquet that Spark wrote', async () => {
  for (const root of roots) await (await openStore(root, storage)).write(`${root}/in é/rows.csv`, 'a:b,1\nc,20\n');

  const { stdout } = await runPython(['-c', DOUBLE_THE_INPUT, ...roots]);
  expect(stdout.split('\n')).toEqual(roots.map(() => "[['a:b', 2], ['c', 40]]"));

  for (const root of roots) {
    const store = await openStore(root, storage);
    const parts = (await store.list(`${root}/out`)).filter(({ uri }) => uri.endsWith('.parquet'));
    expect(parts.map(({ uri }) => uri.split('/').at(-2))).toEqual(['p=a%3Ab', 'p=c']);
    expect(Buffer.from(await store.read(parts[0].uri, parts[0].bytes - 4)).toString()).toBe('PAR1');
    await store.remove(root);
    expect(await store.list(root)).toEqual([]);
  }
});

test("the job's HadoopFiles keeps its contract on every store", async () => {
  const folders = roots.filter((root) => !root.startsWith('s3a'));
  const { stdout } = await runPython(
    ['-m', 'pytest', '-v', 'test/jobs/runtimes/spark/test_hadoop_files.py', '-k', '/spark'],
    {
      RECLOOM_TEST_FOLDERS: folders.join(' '),
    },
  );
  for (const folder of folders) expect(stdout).toContain(`test_missing_things[${folder}] PASSED`);
}, 900_000);
