// For make: `npx jiti test/support/servers/main.ts prepare` or `… cluster`.
import { prepareEmulators } from './emulators/index.js';
import { prepareHadoop, startYarn } from './hadoop/index.js';

async function runCluster() {
  const interrupted = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
  const cluster = await startYarn();
  console.log(`HDFS     ${cluster.uri}
WebHDFS  ${cluster.storage.hdfs.nameNodes.join(' ')}
YARN     ${cluster.resourceManager}
Log      ${cluster.logFile}

export HADOOP_CONF_DIR=${cluster.confDir}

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
