import { hasCode, ignore } from '../../../shared/errors.js';
import { ClusterError } from '../../cluster-error.js';
import type { Finding } from '../../probes/probe.js';
import { type Dataproc, NO_RETRY } from './api.js';
import type { DataprocOptions } from './options.js';
import { batchParent } from './requests.js';

/** No run has this name. A "not found" reply shows that the API is reachable and the caller is authorized. */
const PROBE_NAME = 'recloom-doctor';

async function stateOf(dataproc: Dataproc, options: DataprocOptions, clusterName: string): Promise<string> {
  const address = { projectId: options.project, region: options.region, clusterName };
  const [{ status }] = await dataproc(({ clusters }) => clusters.getCluster(address, NO_RETRY));
  return String(status?.state ?? 'UNKNOWN');
}

async function probeCluster(dataproc: Dataproc, options: DataprocOptions, name: string): Promise<Finding> {
  let state: string;
  try {
    state = await stateOf(dataproc, options, name);
  } catch (error) {
    // A refusal of the credentials themselves comes with a fix.
    if (!hasCode(error, 'cluster-denied') || error.fix !== undefined) throw error;
    const fix = "Check the project. To see the cluster's state takes dataproc.clusters.get, which runs do not need.";
    return { message: error.message, fix };
  }
  const message = `The cluster is ${state}.`;
  if (['RUNNING', 'UPDATING'].includes(state)) return { message };
  if (['CREATING', 'STARTING', 'REPAIRING'].includes(state)) return { message, fix: 'Wait until it is running.' };
  throw new ClusterError('cluster-not-ready', message, 'Start it, or name one that is running.');
}

export async function probe(dataproc: Dataproc, options: DataprocOptions): Promise<Finding> {
  if (typeof options.cluster === 'string') return probeCluster(dataproc, options, options.cluster);
  const name = `${batchParent(options)}/batches/${PROBE_NAME}`;
  const asking: Promise<unknown> = options.serverless
    ? dataproc(({ batches }) => batches.getBatch({ name }, NO_RETRY))
    : stateOf(dataproc, options, PROBE_NAME);
  await asking.catch(ignore('cluster-missing'));
  return { message: 'Dataproc answers, and takes the credentials.' };
}
