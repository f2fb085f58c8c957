import { once } from 'node:events';
import { connect } from 'node:net';
import { envVar } from '../../../shared/environment.js';
import { ClusterError } from '../../cluster-error.js';
import type { Finding } from '../../probes/probe.js';
import type { SparkSubmitOptions } from './options.js';
import { checkTools } from './tools.js';
import { findApplication } from './yarn-cli.js';

async function probeYarn(options: SparkSubmitOptions, signal: AbortSignal): Promise<Finding> {
  // Without settings, Hadoop would try a default address.
  if ((options.hadoopConfDir ?? envVar('HADOOP_CONF_DIR') ?? envVar('YARN_CONF_DIR')) === undefined) {
    const fix = 'Set the option hadoopConfDir, or HADOOP_CONF_DIR, unless spark-env.sh does.';
    return { message: 'YARN was not asked, since nothing says where it is.', fix };
  }
  await findApplication(options, 'recloom-doctor', signal);
  return { message: 'spark-submit is there, and YARN answers.' };
}

async function tryConnect(host: string, port: number, signal: AbortSignal): Promise<void> {
  const socket = connect(port, host);
  await once(socket, 'connect', { signal }).finally(() => socket.destroy());
}

export async function probe(options: SparkSubmitOptions, signal: AbortSignal): Promise<Finding> {
  checkTools(options);
  const { master } = options;
  if (master === 'yarn') return probeYarn(options, signal);
  const addresses = [...master.matchAll(/(?<=\/\/|,)([\w.-]+):(\d+)/g)];
  if (master.startsWith('local')) return { message: 'spark-submit is there.' };
  if (addresses.length === 0) {
    return { message: `spark-submit is there, but ${master} was not tried.`, fix: 'Write the master as host:port.' };
  }
  await Promise.any(addresses.map(([, host = '', port]) => tryConnect(host, Number(port), signal))).catch(() => {
    throw new ClusterError('cluster-unavailable', `Nothing takes connections at ${master}.`);
  });
  return { message: 'spark-submit is there, and the master takes connections.' };
}
