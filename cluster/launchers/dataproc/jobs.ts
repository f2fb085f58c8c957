/** A job on a cluster. */
import { ignore } from '../../../shared/errors.js';
import type { RemoteJob } from '../remote/job.js';
import { ABSENT, type Platform, type State } from '../remote/platform.js';
import { resourceName } from '../remote/submission-record.js';
import { type Dataproc, NO_RETRY } from './api.js';
import type { DataprocOptions } from './options.js';
import { rememberOutput } from './output.js';
import { jobRequest } from './requests.js';

export type Work = Pick<Platform, 'calls' | 'submit' | 'state' | 'cancel' | 'release'>;

/** Retries a create call. Request ids make that safe: "already exists" means that an earlier attempt arrived. */
export function createOnce<T>(job: RemoteJob, send: () => Promise<T>, signal?: AbortSignal): Promise<T | undefined> {
  return job.retrying(() => job.creating(() => send().catch(ignore('cluster-has-it'))), signal);
}

export function jobOnCluster(dataproc: Dataproc, options: DataprocOptions): Work {
  const address = ({ record }: RemoteJob): { projectId: string; region: string; jobId: string } => ({
    projectId: options.project,
    region: options.region,
    jobId: resourceName(record),
  });

  async function state(job: RemoteJob): Promise<State> {
    const [found] =
      (await dataproc(({ jobs }) => jobs.getJob(address(job), NO_RETRY)).catch(ignore('cluster-missing'))) ?? [];
    if (found === undefined) return ABSENT;
    await rememberOutput(job, found.driverOutputResourceUri);
    const { state, substate, details } = found.status ?? {};
    if (state === 'DONE') return { status: 'succeeded' };
    if (state === 'CANCELLED') return { status: 'cancelled' };
    if (state === 'ERROR') {
      const cause = { code: 'job-failed', message: `The job failed. ${details ?? ''}`.trim() };
      return { status: 'failed', cause, logIsComing: Boolean(found.driverOutputResourceUri) };
    }
    const isWaiting = state === 'PENDING' || state === 'SETUP_DONE' || substate === 'QUEUED';
    return isWaiting ? { status: 'waiting', detail: "Waiting for the job's turn" } : { status: 'running' };
  }

  return {
    calls: (record) => [{ call: 'SubmitJob', request: jobRequest(record, options) }],
    async submit(job, signal) {
      const request = jobRequest(job.record, options);
      await createOnce(job, () => dataproc(({ jobs }) => jobs.submitJob(request, NO_RETRY)), signal);
    },
    state,
    async cancel(job) {
      // The job may have ended already, or never have been submitted.
      await dataproc(({ jobs }) => jobs.cancelJob(address(job), NO_RETRY)).catch(
        ignore('cluster-missing', 'cluster-not-ready'),
      );
    },
  };
}
