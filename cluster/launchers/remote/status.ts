import { z } from 'zod';
import type { JobStatus } from '../launcher.js';
import { reportedCause } from './cause.js';
import type { RemoteJob } from './job.js';
import type { Platform } from './platform.js';
import { wasCancelled } from './watch.js';

const progress = z.object({ stages: z.array(z.object({ status: z.string() })) });

async function stagesDone(job: RemoteJob): Promise<string | undefined> {
  const { stages } = progress.parse(JSON.parse((await job.readText(`${job.record.outbox}/report.json`)) ?? ''));
  return `${stages.filter(({ status }) => ['ran', 'reused'].includes(status)).length} of ${stages.length} stages done`;
}

/** A job's status, from one call to the platform and from what the job has written. */
export async function statusOf(job: RemoteJob, platform: Platform): Promise<JobStatus> {
  const { ending, submitted } = job.record;
  if (ending) return { status: ending.status, detail: ending.cause?.message };
  const state = await job.retrying(() => platform.state(job));
  if (state.status === 'running') return { ...state, detail: await stagesDone(job).catch(() => undefined) };
  if (state.status !== 'failed') return state;
  if (await wasCancelled(job)) return { status: 'cancelled' };
  if (!submitted && state.cause.code === 'job-missing') {
    return { status: 'waiting', detail: 'Not submitted yet. If its process has died, recloom attach goes on with it.' };
  }
  return { status: 'failed', detail: ((await reportedCause(job).catch(() => undefined)) ?? state.cause).message };
}
