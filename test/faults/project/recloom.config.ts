import { local } from 'recloom';

const withExecutor = {
  'spark.master': 'local-cluster[1, 2, 1024]',
  'spark.sql.shuffle.partitions': 2,
  // On a real cluster, the node's manager tidies up after an executor.
  'spark.executor.extraJavaOptions': `-Djava.io.tmpdir=${process.cwd()}`,
};

export default {
  targets: {
    local: { on: local({ cores: 2, memory: '2g' }) },
    cramped: { on: local({ cores: 2, memory: '512m' }) },
    executor: { on: local({ memory: '1g', properties: withExecutor }) },
  },
};
