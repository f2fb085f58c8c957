import { python, sparkHome } from '../spark-home.js';

/** The options with which `yarn()` runs on the loopback cluster, whose one node is this machine. */
export function yarnOptions(cluster) {
  return {
    sparkHome,
    hadoopConfDir: cluster.confDir,
    storage: cluster.storage,
    python: { executable: python },
    executors: 1,
    executorCores: 2,
    executorMemory: '1g',
    driverMemory: '1g',
    workerMemory: '1g',
    properties: {
      'spark.yarn.jars': `local:${sparkHome}/jars/*`,
      'spark.driver.host': '127.0.0.1',
      'spark.executorEnv.SPARK_LOCAL_IP': '127.0.0.1',
      'spark.yarn.appMasterEnv.SPARK_LOCAL_IP': '127.0.0.1',
      'spark.ui.enabled': false,
    },
  };
}
