import { ClusterError } from '../../cluster-error.js';
import type { Finding } from '../../probes/probe.js';
import type { Emr } from './api.js';
import type { EmrOptions } from './options.js';

/** Makes only calls that a run needs permission for too. */
export async function probe(emr: Emr, { cluster }: EmrOptions): Promise<Finding> {
  if (typeof cluster !== 'string') {
    await emr((client) => client.listClusters({ ClusterStates: ['STARTING'] }));
    return { message: 'EMR answers, and takes the credentials.' };
  }
  const { Cluster } = await emr((client) => client.describeCluster({ ClusterId: cluster }));
  const state = Cluster?.Status?.State ?? 'UNKNOWN';
  const message = `The cluster is ${state}.`;
  if (state.startsWith('TERMINAT')) throw new ClusterError('cluster-ended', message, 'Name one that is running.');
  return { message };
}
