/** Creates a step or a cluster only once. EMR has no idempotency tokens, so after a lost reply it is found by name. */
import { hasCode } from '../../../shared/errors.js';
import type { RemoteJob } from '../remote/job.js';
import { resourceName } from '../remote/submission-record.js';
import type { Emr } from './api.js';
import type { EmrOptions } from './options.js';
import { addStepRequest, newClusterRequest } from './requests.js';

const CLOCK_SKEW_MS = 15 * 60_000;
/** What was just created may not be listed at once. */
const SEARCHES = 3;

type Page = readonly [items: readonly { Id?: string; Name?: string }[] | undefined, marker: string | undefined];

async function findNamed(job: RemoteJob, list: (marker?: string) => Promise<Page>): Promise<string | undefined> {
  let marker: string | undefined;
  do {
    const [items, next] = await job.retrying(() => list(marker));
    const found = items?.find(({ Name }) => Name === resourceName(job.record));
    if (found) return found.Id;
    marker = next;
  } while (marker);
  return undefined;
}

async function findCluster(job: RemoteJob, emr: Emr): Promise<string | undefined> {
  const CreatedAfter = new Date(Date.parse(job.record.created) - CLOCK_SKEW_MS);
  return findNamed(job, async (Marker) => {
    const page = await emr((client) => client.listClusters({ CreatedAfter, Marker }));
    return [page.Clusters, page.Marker];
  });
}

async function findStep(job: RemoteJob, emr: Emr, ClusterId: string): Promise<string | undefined> {
  return findNamed(job, async (Marker) => {
    const page = await emr((client) => client.listSteps({ ClusterId, Marker }));
    return [page.Steps, page.Marker];
  });
}

/** The id of what the creating call made, if it made anything: the step's, or the new cluster's. */
async function createdId(job: RemoteJob, emr: Emr, { cluster }: EmrOptions): Promise<string | undefined> {
  const kind = typeof cluster === 'string' ? 'step' : 'cluster';
  if (job.record.ids[kind] !== undefined || !job.hasUnansweredCall) return job.record.ids[kind];
  for (let searches = 1; ; searches++) {
    const id = await (typeof cluster === 'string' ? findStep(job, emr, cluster) : findCluster(job, emr));
    await job.remember({ [kind]: id });
    if (id !== undefined || searches === SEARCHES) return id;
    await job.pause(undefined, 0.5);
  }
}

export async function clusterOf(job: RemoteJob, emr: Emr, options: EmrOptions): Promise<string | undefined> {
  return typeof options.cluster === 'string' ? options.cluster : createdId(job, emr, options);
}

export async function stepOf(
  job: RemoteJob,
  emr: Emr,
  options: EmrOptions,
): Promise<{ ClusterId: string; StepId: string | undefined } | undefined> {
  const created = await createdId(job, emr, options);
  if (created === undefined) return undefined;
  if (typeof options.cluster === 'string') return { ClusterId: options.cluster, StepId: created };
  if (job.record.ids.step === undefined) await job.remember({ step: await findStep(job, emr, created) });
  return { ClusterId: created, StepId: job.record.ids.step };
}

async function send(job: RemoteJob, emr: Emr, { cluster, executors }: EmrOptions): Promise<void> {
  if (typeof cluster === 'string') {
    const request = addStepRequest(job.record, cluster);
    await job.remember({ step: (await emr((client) => client.addJobFlowSteps(request))).StepIds?.[0] });
  } else {
    const request = newClusterRequest(job.record, cluster, executors);
    await job.remember({ cluster: (await emr((client) => client.runJobFlow(request))).JobFlowId });
  }
}

export async function create(job: RemoteJob, emr: Emr, options: EmrOptions, signal?: AbortSignal): Promise<void> {
  async function once(): Promise<void> {
    if ((await createdId(job, emr, options)) !== undefined) return;
    signal?.throwIfAborted();
    await job.creating(() => send(job, emr, options));
  }

  for (;;) {
    try {
      await job.retrying(once, signal);
      return;
    } catch (error) {
      if (!hasCode(error, 'cluster-queue-full')) throw error;
      job.notify("Waiting for room in the cluster's queue of steps");
      await job.pause(signal);
    }
  }
}
