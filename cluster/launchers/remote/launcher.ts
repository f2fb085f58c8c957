/** A launcher for any platform whose jobs run from a staging folder and outlive this process. */
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode } from '../../../shared/errors.js';
import { withLock } from '../../../shared/lock.js';
import { ClusterError } from '../../cluster-error.js';
import { openStore } from '../../stores/open.js';
import type { Launcher, Listener, OutboxFile } from '../launcher.js';
import { RemoteJob } from './job.js';
import type { ClusterOptions } from './options.js';
import type { Platform } from './platform.js';
import { remoteProbes } from './probes.js';
import { prepare, upload } from './staging.js';
import { statusOf } from './status.js';
import { loadSubmission, saveSubmission, submissionPath, type SubmissionRecord } from './submission-record.js';
import { cancel, contactLost, logLocation, release, watch } from './watch.js';

const EVENTS_EVERY_MS = 1000;
const MAX_FINAL_READS = 5;
const SILENT: Listener = { notify: () => undefined, warn: () => undefined };

interface Handle {
  readonly job: RemoteJob;
  hasEnded: boolean;
  lastRead: number;
}

/** After an abort this returns normally, and the caller cancels the job, since part of it may exist. */
async function submit(job: RemoteJob, platform: Platform): Promise<void> {
  const { signal } = job.listener;
  const notify = (): void => {
    job.notify('Waiting for another process to submit the run');
  };
  try {
    await withLock(`${submissionPath(job.record.run)}.lock`, { notify, signal }, async () => {
      job.record = await loadSubmission(job.record.run);
      if (job.record.submitted || job.record.ending) return;
      signal?.throwIfAborted();
      await platform.submit(job, signal);
      await job.update({ submitted: true });
    });
  } catch (error) {
    if (signal?.aborted) return;
    if (!(error instanceof ClusterError) || hasCode(error, 'contact-lost')) throw error;
    // An earlier attempt may have reached the platform, so the job may be running.
    if (job.hasUnansweredCall || hasCode(error, 'cluster-unavailable')) throw contactLost(job, error.message);
    const { code, message, fix } = error;
    const ending = { status: 'failed', cause: { code, message, fix }, log: logLocation(job) } as const;
    if (await release(job, platform)) await job.update({ ending });
    throw error;
  }
}

/** While the job runs, a failed read only delays progress. After it has ended, reads are retried. */
async function collect(handle: Handle, file: OutboxFile, offset?: number): Promise<Uint8Array | undefined> {
  const { job } = handle;
  const read = (): Promise<Uint8Array | undefined> => job.store.read(`${job.record.outbox}/${file}`, offset);
  if (!handle.hasEnded) {
    if (file === 'events.jsonl' && Date.now() - handle.lastRead < EVENTS_EVERY_MS) return undefined;
    handle.lastRead = Date.now();
    return read().catch(() => undefined);
  }
  for (let tries = 1; ; tries++) {
    try {
      return await read();
    } catch (error) {
      const fix = `The job has ended. Fetch its report with \`recloom attach ${job.record.run}\`.`;
      if (tries === MAX_FINAL_READS) throw new ClusterError('contact-lost', (error as Error).message, fix);
      await sleep(Math.min(job.pollMs, EVENTS_EVERY_MS) * tries);
    }
  }
}

export function remoteLauncher(platform: Platform, options: ClusterOptions): Launcher {
  async function open(record: SubmissionRecord, listener: Listener): Promise<RemoteJob> {
    const store = await openStore(record.outbox, options.storage);
    return new RemoteJob(record, store, (options.pollSeconds ?? platform.pollSeconds) * 1000, listener);
  }

  async function begin(job: RemoteJob): Promise<Handle> {
    if (!job.listener.signal?.aborted) await submit(job, platform);
    if (job.listener.signal?.aborted) await cancel(job, platform);
    return { job, hasEnded: false, lastRead: 0 };
  }

  const launcher: Launcher<Handle> = {
    label: platform.label,
    storage: options.storage,
    probes: (root, signal) => Promise.resolve(remoteProbes(platform, options, root, signal)),
    async start(submission) {
      const { record, files } = await prepare(submission, options, platform);
      const job = await open(record, submission);
      job.notify('Staging the job');
      await upload(files, job.store);
      submission.signal?.throwIfAborted();
      await saveSubmission(record);
      job.notify(`Submitting run ${record.run} to ${platform.label}`);
      return begin(job);
    },
    async wait(handle) {
      const ending = handle.job.record.ending ?? (await watch(handle.job, platform));
      handle.hasEnded = true;
      return ending;
    },
    collect,
    cancel: ({ job }) => cancel(job, platform),
    detachable: {
      async dryRun(submission) {
        const { record, files } = await prepare(submission, options, platform);
        const puts = files.map(({ uri, content }) => ({ call: 'stage', request: { uri, bytes: content.length } }));
        return [...puts, ...platform.calls(record)];
      },
      resume: async (record, listener) => begin(await open(record, listener)),
      status: async (record) => statusOf(await open(record, SILENT), platform),
      async log(record) {
        const job = await open(record, SILENT);
        return job.retrying(() => platform.log(job));
      },
    },
  };
  return launcher;
}
