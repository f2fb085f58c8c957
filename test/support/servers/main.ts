// For make: `npx jiti test/support/servers/main.ts prepare` or `… cluster`.
import { userInfo } from 'node:os';
import { prepareEmulators } from './emulators/index.js';
import { prepareHadoop, startYarn } from './hadoop/index.js';
import { yarnOptions } from './hadoop/target.js';

async function runCluster() {
  const interrupted = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
  const cluster = await startYarn();
  console.log(`HDFS     ${cluster.uri}
WebHDFS  ${cluster.storage.hdfs.nameNodes.join(' ')}
YARN     ${cluster.resourceManager}
Log      ${cluster.logFile}

export HADOOP_CONF_DIR=${cluster.confDir} SPARK_LOCAL_IP=127.0.0.1

// recloom.config.ts, for --on loopback
import { yarn } from 'recloom';
const on = yarn(${JSON.stringify(yarnOptions(cluster), null, 2)});
export default { targets: { loopback: { on, root: '${cluster.uri}/recloom' } } };

To put a file on HDFS:
curl -L -T FILE '${cluster.storage.hdfs.nameNodes[0]}/webhdfs/v1/FILE?op=CREATE&user.name=${userInfo().username}'

Ctrl-C stops the cluster and deletes its files.`);
  await interrupted;
  await cluster.stop();
}

const verb = process.argv[2];
if (verb === 'prepare') await Promise.all([prepareHadoop(), prepareEmulators()]);
else if (verb === 'cluster') await runCluster();
else {
  console.error('Say prepare or cluster.');
  process.exitCode = 2;
}
