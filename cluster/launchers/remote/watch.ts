/** Follows a job on a platform to its end, and cleans up after it. */
import { ClusterError } from '../../cluster-error.js';
import type { Ending } from '../launcher.js';
import { causeOf } from './cause.js';
import type { RemoteJob } from './job.js';
import type { Platform, State } from './platform.js';

const MAX_FAILED_POLLS = 90;
const MAX_CANCELS = 30;

type FinalState = Exclude<State, { status: 'waiting' | 'running' }>;

function isFinal(state: State): state is FinalState {
  return state.status !== 'waiting' && state.status !== 'running';
}

/** launch.py ends the job when it sees this file, and it tells others who follow the run why the job ended. */
function cancelMarker(job: RemoteJob): string {
  return `${job.record.outbox}/cancel`;
}

export async function wasCancelled(job: RemoteJob): Promise<boolean> {
  return job.isCancelled || Boolean(await job.store.stat(cancelMarker(job)).catch(() => undefined));
}

/** Signals `watch` to end the job. A job that has already ended keeps its status. */
export async function cancel(job: RemoteJob, platform: Platform): Promise<void> {
  if (job.record.ending || job.cancelling.signal.aborted) return;
  job.notify(`Cancelling the run on ${job.record.target}`);
  job.isCancelled = !job.record.submitted || !(await platform.state(job).then(isFinal, () => false));
  // The platform is asked too, so the job ends even if the store is down.
  if (job.isCancelled) await job.store.write(cancelMarker(job), '').catch(() => undefined);
  job.cancelling.abort();
}

/** The job may still be running, so this error must not be recorded as its failure. */
export function contactLost({ record }: RemoteJob, cause: string): ClusterError {
  const fix = `It may still be running. Go on with \`recloom attach ${record.run}\` or \`recloom cancel ${record.run}\`.`;
  return new ClusterError('contact-lost', `Lost contact with the run on ${record.target}. ${cause}`, fix);
}

/** Rethrows a failed poll's error if it is not from the platform, or if too many polls in a row have failed. */
function tolerate(job: RemoteJob, error: unknown, failures: number): void {
  if (!(error instanceof ClusterError)) throw error;
  if (failures === MAX_FAILED_POLLS) throw contactLost(job, error.message);
  job.notify(`${error.message} Still following the run.`);
}

/** Repeats a failing poll until it succeeds, or until contact counts as lost. */
export async function pollUntilAnswered<T>(job: RemoteJob, poll: () => Promise<T>, signal?: AbortSignal): Promise<T> {
  for (let failures = 1; ; failures++) {
    try {
      return await poll();
    } catch (error) {
      tolerate(job, error, failures);
      await job.pause(signal);
    }
  }
}

async function finalState(job: RemoteJob, platform: Platform): Promise<FinalState> {
  const { signal } = job.cancelling;
  let [failures, cancels] = [0, 0];
  for (;;) {
    const isCancelling = signal.aborted && job.isCancelled;
    try {
      // If the platform refuses, the marker may still end the job.
      if (isCancelling)
        await platform.cancel(job, ++cancels).catch((error: unknown) => {
          job.notify((error as Error).message);
        });
      const state = await platform.state(job);
      if (isFinal(state)) return state;
      if (state.detail !== undefined && !isCancelling) job.notify(state.detail);
      failures = 0;
    } catch (error) {
      tolerate(job, error, ++failures);
    }
    if (cancels === MAX_CANCELS) throw contactLost(job, 'The job has not ended, though it was told to.');
    await (signal.aborted
      ? job.pause(undefined, Math.min((cancels + failures) / 4, 1))
      : job.pause(signal).catch(() => undefined));
  }
}

export async function release(job: RemoteJob, platform: Platform): Promise<boolean> {
  try {
    await platform.release?.(job);
    return true;
  } catch (error) {
    const fix = `Try \`recloom cancel ${job.record.run}\`; else it ends at its idle limit.`;
    job.listener.warn('cluster-not-deleted', `The run's cluster was not deleted. ${(error as Error).message} ${fix}`);
    return false;
  }
}

export function logLocation({ record }: RemoteJob): string {
  return record.ids.log ?? `recloom logs ${record.run}`;
}

export async function watch(job: RemoteJob, platform: Platform): Promise<Ending> {
  const state = await finalState(job, platform);
  // Release before waiting for logs: the cluster costs money, and uploads its logs as it ends.
  const isReleased = await release(job, platform);
  const hasFailed = state.status === 'failed' && !(await wasCancelled(job));
  const cause = hasFailed ? await causeOf(job, platform, state) : undefined;
  const status = state.status === 'failed' && !hasFailed ? 'cancelled' : state.status;
  const ending = { status, cause, log: logLocation(job) };
  // Platforms forget old jobs. Without an ending, the next attach or cancel tries to delete the cluster again.
  if (isReleased) await job.update({ ending });
  return ending;
}
