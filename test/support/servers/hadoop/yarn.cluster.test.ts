import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { execa } from 'execa';
import { openStore } from '../../../../cluster/stores/open.js';
import { python, sparkHome } from '../spark-home.js';
import { startYarn } from './index.js';

const JOB = `
from pyspark.sql import SparkSession

spark = SparkSession.builder.config(map={
    "spark.master": "yarn",
    "spark.yarn.jars": ${JSON.stringify(`local:${sparkHome}/jars/*`)},
    "spark.executor.instances": "1",
    "spark.executorEnv.SPARK_LOCAL_IP": "127.0.0.1",
    "spark.yarn.appMasterEnv.SPARK_LOCAL_IP": "127.0.0.1",
    "spark.ui.enabled": "false",
}).getOrCreate()
spark.sparkContext.range(4, numSlices=1).map(lambda n: n * n).saveAsTextFile("/squares")
spark.stop()
`;

let cluster;

beforeAll(async () => {
  cluster = await startYarn();
});
afterAll(() => cluster?.stop());

test('its HADOOP_CONF_DIR is all that Spark needs to find YARN and HDFS', async () => {
  const env = { HADOOP_CONF_DIR: cluster.confDir, SPARK_LOCAL_IP: '127.0.0.1', PYSPARK_PYTHON: python };
  await execa(python, ['-c', JOB], { env });

  const store = await openStore(cluster.uri, cluster.storage);
  expect(Buffer.from(await store.read(`${cluster.uri}/squares/part-00000`)).toString()).toBe('0\n1\n4\n9\n');
  const { apps } = await (await fetch(`${cluster.resourceManager}/ws/v1/cluster/apps`)).json();
  expect(apps.app).toMatchObject([{ applicationType: 'SPARK' }]);
});
