import type { Cluster, StepStatus } from '@aws-sdk/client-emr';
import { ignore } from '../../../shared/errors.js';
import type { RemoteJob } from '../remote/job.js';
import { ABSENT, BOOTSTRAP_FIX, type State } from '../remote/platform.js';
import type { Emr } from './api.js';
import { stepOf } from './creating.js';
import type { EmrOptions } from './options.js';

export async function describeCluster(job: RemoteJob, emr: Emr, ClusterId: string): Promise<Cluster> {
  const { Cluster = {} } = await emr((client) => client.describeCluster({ ClusterId }));
  const logs = Cluster.LogUri && `${Cluster.LogUri.replace(/^s3[an]:/, 's3:').replace(/\/$/, '')}/${ClusterId}`;
  await job.remember({ logs, log: logs && job.record.ids.step && `${logs}/steps/${job.record.ids.step}/` });
  return Cluster;
}

/** The steps of a terminated cluster show only as cancelled, so the cause is taken from the cluster. */
function terminationFailure({ Id = '', Status }: Cluster): State | undefined {
  const { Code, Message = 'No reason was given.' } = Status?.StateChangeReason ?? {};
  if (!Status?.State?.startsWith('TERMINAT') || Code === 'ALL_STEPS_COMPLETED') return undefined;
  const message = `The cluster ${Id} ended (${Code ?? Status.State}): ${Message}`;
  if (Code !== 'BOOTSTRAP_FAILURE') return { status: 'failed', cause: { code: 'cluster-ended', message } };
  return { status: 'failed', cause: { code: 'bootstrap-failed', message, fix: BOOTSTRAP_FIX } };
}

function failureOf({ State, FailureDetails = {} }: StepStatus, hasLogs: boolean): State {
  const { Reason, Message } = FailureDetails;
  const account = [Reason, Message].filter((part) => part && !part.startsWith('Unknown Error')).join(' ');
  const message = `The step ${State === 'FAILED' ? 'failed' : 'was interrupted'}. ${account || 'EMR gives no reason.'}`;
  return { status: 'failed', cause: { code: 'job-failed', message }, logIsComing: hasLogs && State === 'FAILED' };
}

export async function stateOf(job: RemoteJob, emr: Emr, options: EmrOptions): Promise<State> {
  const ids = await stepOf(job, emr, options);
  if (ids === undefined) return ABSENT;
  const { ClusterId, StepId } = ids;
  const described =
    StepId && (await emr((client) => client.describeStep({ ClusterId, StepId })).catch(ignore('cluster-missing')));
  if (described === undefined && StepId !== undefined) return ABSENT;
  const status = (described ? described.Step?.Status : undefined) ?? { State: 'PENDING' };
  if (status.State === 'COMPLETED') return { status: 'succeeded' };
  if (status.State === 'RUNNING' || status.State === 'CANCEL_PENDING') return { status: 'running' };

  const cluster = await describeCluster(job, emr, ClusterId);
  const termination = terminationFailure(cluster);
  if (status.State === 'FAILED') return failureOf(status, Boolean(cluster.LogUri));
  if (termination) return termination;
  if (status.State === 'CANCELLED') return { status: 'cancelled' };
  if (status.State === 'INTERRUPTED') return failureOf(status, false);
  const isStarting = ['STARTING', 'BOOTSTRAPPING'].includes(cluster.Status?.State ?? '');
  return {
    status: 'waiting',
    detail: isStarting ? `Waiting for the cluster ${ClusterId} to start` : "Waiting for the step's turn",
  };
}
