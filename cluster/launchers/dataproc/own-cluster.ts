/** A job on a cluster that is made for it. */
import type { protos } from '@google-cloud/dataproc';
import { hasCode, ignore } from '../../../shared/errors.js';
import { ClusterError } from '../../cluster-error.js';
import type { RemoteJob } from '../remote/job.js';
import { BOOTSTRAP_FIX } from '../remote/platform.js';
import { resourceName } from '../remote/submission-record.js';
import { pollUntilAnswered } from '../remote/watch.js';
import { type Dataproc, NO_RETRY } from './api.js';
import { createOnce, jobOnCluster, type Work } from './jobs.js';
import type { DataprocOptions, NewDataprocCluster } from './options.js';
import { clusterRequest } from './requests.js';

/** A cluster cannot be deleted while it is being made. */
const POLLS_TO_DELETE = 240;

type Status = protos.google.cloud.dataproc.v1.IClusterStatus;

async function creationFailure(job: RemoteJob, dataproc: Dataproc, status: Status | undefined): Promise<ClusterError> {
  const { operation: name } = job.record.ids;
  const failure = await dataproc(async ({ clusters }) =>
    name === undefined ? undefined : (await clusters.checkCreateClusterProgress(name)).error?.message,
  ).catch(() => undefined);
  const reason = failure ?? status?.detail ?? 'It has been deleted.';
  const message = `The cluster ${resourceName(job.record)} did not start. ${reason}`;
  if (!/initialization action/i.test(reason)) return new ClusterError('cluster-ended', message);
  const [, output] = /output in: (gs:\/\/\S+[^\s.])/.exec(reason) ?? [];
  const log = output && (await job.readText(output).catch(() => undefined));
  const [cause = ''] = /^ERROR: .*/m.exec(log ?? '') ?? [];
  return new ClusterError('bootstrap-failed', `${message}\n${cause}`.trim(), BOOTSTRAP_FIX);
}

export function jobOnOwnCluster(dataproc: Dataproc, options: DataprocOptions, wanted: NewDataprocCluster): Work {
  const work = jobOnCluster(dataproc, options);
  const address = ({ record }: RemoteJob): { projectId: string; region: string; clusterName: string } => ({
    projectId: options.project,
    region: options.region,
    clusterName: resourceName(record),
  });

  async function statusOf(job: RemoteJob): Promise<Status | undefined> {
    return dataproc(async ({ clusters }) => (await clusters.getCluster(address(job), NO_RETRY))[0].status ?? {}).catch(
      ignore('cluster-missing'),
    );
  }

  async function create(job: RemoteJob, signal: AbortSignal | undefined): Promise<void> {
    const request = clusterRequest(job.record, options, wanted);
    const reply = await createOnce(
      job,
      () => dataproc(({ clusters }) => clusters.createCluster(request, NO_RETRY)),
      signal,
    );
    await job.remember({ operation: reply?.[0].name });
    const poll = (): Promise<Status | undefined> => pollUntilAnswered(job, () => statusOf(job), signal);
    for (let status = await poll(); status?.state !== 'RUNNING'; status = await poll()) {
      if (status?.state !== 'CREATING') throw await creationFailure(job, dataproc, status);
      job.notify(`Waiting for the cluster ${resourceName(job.record)} to start`);
      await job.pause(signal);
    }
    await job.remember({ cluster: resourceName(job.record) });
  }

  async function release(job: RemoteJob): Promise<void> {
    const remove = (): Promise<unknown> => dataproc(({ clusters }) => clusters.deleteCluster(address(job), NO_RETRY));
    for (let polls = 1; ; polls++) {
      try {
        await job.retrying(remove).catch(ignore('cluster-missing'));
        return;
      } catch (error) {
        // An account that was refused the creation has no cluster to delete.
        const { operation, cluster } = job.record.ids;
        const mayExist = job.hasUnansweredCall || (operation ?? cluster) !== undefined;
        if (!mayExist && hasCode(error, 'cluster-denied', 'cluster-credentials-missing')) return;
        if (!hasCode(error, 'cluster-not-ready') || polls === POLLS_TO_DELETE) throw error;
      }
      if ((await job.retrying(() => statusOf(job)))?.state === 'DELETING') return;
      job.notify(`Waiting until the cluster ${resourceName(job.record)} can be deleted`);
      await job.pause();
    }
  }

  return {
    ...work,
    calls: (record) => [
      { call: 'CreateCluster', request: clusterRequest(record, options, wanted) },
      ...work.calls(record),
    ],
    async submit(job, signal) {
      if (job.record.ids.cluster === undefined) await create(job, signal);
      await work.submit(job, signal);
    },
    release,
  };
}
