import { z } from 'zod';
import { wrongOption } from '../../cluster-error.js';
import { checkOptions, type ClusterOptions, text } from '../remote/options.js';

interface SubmitOptions extends ClusterOptions {
  /** Where the driver runs: on this machine, or in the cluster, where it survives this machine. Default: `'client'`. */
  readonly deployMode?: 'client' | 'cluster';
  /** The Spark whose `bin/spark-submit` is used. Default: `SPARK_HOME`, else the one on the `PATH`. */
  readonly sparkHome?: string;
  /** The folder of `core-site.xml` and `yarn-site.xml`. Default: `HADOOP_CONF_DIR`. */
  readonly hadoopConfDir?: string;
}

export interface YarnOptions extends SubmitOptions {
  readonly queue?: string;
}

export interface SparkSubmitOptions extends SubmitOptions {
  /** As for `--master`, such as `'spark://host:7077'`. */
  readonly master: string;
}

const shared = {
  deployMode: z.enum(['client', 'cluster'], "must be 'client' or 'cluster'").optional(),
  sparkHome: text.optional(),
  hadoopConfDir: text.optional(),
};

export function checkYarnOptions(options: YarnOptions): void {
  checkOptions('yarn', options, { ...shared, queue: text.optional() });
}

export function checkSparkSubmitOptions(options: SparkSubmitOptions): void {
  checkOptions('sparkSubmit', options, { ...shared, master: text });
  if (options.deployMode === 'cluster' && /^(spark:|local)/.test(options.master)) {
    throw wrongOption('sparkSubmit', "a standalone or local master runs Python only with deployMode 'client'");
  }
}
