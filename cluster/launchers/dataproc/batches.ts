/** A Serverless batch. */
import type { protos } from '@google-cloud/dataproc';
import { ignore } from '../../../shared/errors.js';
import type { RemoteJob } from '../remote/job.js';
import { ABSENT, type State } from '../remote/platform.js';
import { resourceName } from '../remote/submission-record.js';
import { type Dataproc, NO_RETRY } from './api.js';
import { createOnce, type Work } from './jobs.js';
import type { DataprocOptions, DataprocServerless } from './options.js';
import { rememberOutput } from './output.js';
import { batchParent, batchRequest } from './requests.js';

export function batch(dataproc: Dataproc, options: DataprocOptions, serverless: DataprocServerless): Work {
  async function find({ record }: RemoteJob): Promise<protos.google.cloud.dataproc.v1.IBatch | undefined> {
    const name = `${batchParent(options)}/batches/${resourceName(record)}`;
    const reply = await dataproc(({ batches }) => batches.getBatch({ name }, NO_RETRY)).catch(
      ignore('cluster-missing'),
    );
    return reply?.[0];
  }

  async function state(job: RemoteJob): Promise<State> {
    const found = await find(job);
    if (found === undefined) return ABSENT;
    await rememberOutput(job, found.runtimeInfo?.outputUri);
    if (found.state === 'SUCCEEDED') return { status: 'succeeded' };
    if (found.state === 'CANCELLED') return { status: 'cancelled' };
    if (found.state === 'FAILED') {
      const cause = { code: 'job-failed', message: `The batch failed. ${found.stateMessage ?? ''}`.trim() };
      return { status: 'failed', cause, logIsComing: Boolean(found.runtimeInfo?.outputUri) };
    }
    return found.state === 'PENDING'
      ? { status: 'waiting', detail: 'Waiting for the batch to start' }
      : { status: 'running' };
  }

  return {
    calls: (record) => [{ call: 'CreateBatch', request: batchRequest(record, options, serverless) }],
    async submit(job, signal) {
      const request = batchRequest(job.record, options, serverless);
      await createOnce(job, () => dataproc(({ batches }) => batches.createBatch(request, NO_RETRY)), signal);
    },
    state,
    /** There is no call to cancel a batch, only its operation. */
    async cancel(job) {
      const name = (await find(job))?.operation;
      if (!name) return;
      const { longrunning } = (await import('@google-cloud/dataproc')).protos.google;
      const request = new longrunning.CancelOperationRequest({ name });
      await dataproc(({ batches }) => batches.cancelOperation(request, NO_RETRY)).catch(ignore('cluster-not-ready'));
    },
  };
}
