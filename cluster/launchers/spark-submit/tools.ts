/** Where Spark's scripts are, and the environment that they run in. */
import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { envVar } from '../../../shared/environment.js';
import { ClusterError, wrongOption } from '../../cluster-error.js';
import type { SparkSubmitOptions } from './options.js';

export function sparkTool(name: 'spark-submit' | 'spark-class', { sparkHome }: SparkSubmitOptions): string {
  const home = sparkHome ?? envVar('SPARK_HOME');
  return home === undefined ? name : resolve(home, 'bin', name);
}

export function sparkEnvironment({ sparkHome, hadoopConfDir }: SparkSubmitOptions): Record<string, string> {
  return {
    ...(sparkHome !== undefined && { SPARK_HOME: resolve(sparkHome) }),
    ...(hadoopConfDir !== undefined && {
      HADOOP_CONF_DIR: resolve(hadoopConfDir),
      YARN_CONF_DIR: resolve(hadoopConfDir),
    }),
  };
}

export function checkTools(options: SparkSubmitOptions): void {
  const submit = sparkTool('spark-submit', options);
  const places = (envVar('PATH') ?? '').split(delimiter).map((folder) => resolve(folder, submit));
  if (!places.some((place) => existsSync(place))) {
    const message = `There is no ${submit}${submit === 'spark-submit' ? ' on the PATH' : ''}.`;
    throw new ClusterError(
      'no-spark-submit',
      message,
      "Set the option sparkHome, or SPARK_HOME, to the cluster's Spark.",
    );
  }
  // Without the file, Spark would try a default address for a quarter of an hour.
  const { hadoopConfDir } = options;
  if (options.master === 'yarn' && hadoopConfDir !== undefined && !existsSync(join(hadoopConfDir, 'yarn-site.xml'))) {
    throw wrongOption('yarn', `hadoopConfDir, ${hadoopConfDir}, has no yarn-site.xml`);
  }
}
