/** A launcher for any platform whose jobs run from a staging folder and outlive this process. */
import { setTimeout as sleep } from 'node:timers/promises';
import { ClusterError, isOutOfReach } from '../../cluster-error.js';
import { withLock } from '../../python/lock.js';
import { openStore } from '../../stores/open.js';
import type { Launcher, Listener, OutboxFile } from '../launcher.js';
import { hasCode, RemoteJob } from './job.js';
import type { ClusterOptions } from './options.js';
import type { Platform } from './platform.js';
import { remoteProbes } from './probes.js';
import { prepare, upload } from './staging.js';
import { standingOf } from './standing.js';
import { loadTicket, saveTicket, type Ticket, ticketPath } from './ticket.js';
import { cancel, contactLost, logPlace, release, watch } from './watch.js';

const EVENTS_EVERY_MS = 1000;
const LAST_READS = 5;
const SILENT: Listener = { notify: () => undefined, warn: () => undefined };

interface Handle {
  readonly job: RemoteJob;
  hasEnded: boolean;
  lastRead: number;
}

/** If it is aborted, the job is left to be cancelled like any other, since a part of it may exist. */
async function submit(job: RemoteJob, platform: Platform): Promise<void> {
  const { signal } = job.listener;
  const notify = (): void => {
    job.tell('Waiting for another process to submit the run');
  };
  try {
    await withLock(`${ticketPath(job.ticket.run)}.lock`, { notify, signal }, async () => {
      job.ticket = await loadTicket(job.ticket.run);
      if (job.ticket.submitted || job.ticket.ending) return;
      signal?.throwIfAborted();
      await platform.submit(job, signal);
      await job.update({ submitted: true });
    });
  } catch (error) {
    if (signal?.aborted) return;
    if (!(error instanceof ClusterError) || isOutOfReach(error)) throw error;
    // A try may have arrived, whatever became of those after it.
    if (job.hasUnansweredCall || hasCode(error, 'cluster-unavailable')) throw contactLost(job, error.message);
    const { code, message, fix } = error;
    const ending = { status: 'failed', cause: { code, message, fix }, log: logPlace(job) } as const;
    if (await release(job, platform)) await job.update({ ending });
    throw error;
  }
}

/** While the job runs, a failed read only delays its progress. After it, the last word must arrive. */
async function collect(handle: Handle, file: OutboxFile, offset?: number): Promise<Uint8Array | undefined> {
  const { job } = handle;
  const read = (): Promise<Uint8Array | undefined> => job.store.read(`${job.ticket.outbox}/${file}`, offset);
  if (!handle.hasEnded) {
    if (file === 'events.jsonl' && Date.now() - handle.lastRead < EVENTS_EVERY_MS) return undefined;
    handle.lastRead = Date.now();
    return read().catch(() => undefined);
  }
  for (let tries = 1; ; tries++) {
    try {
      return await read();
    } catch (error) {
      const fix = `The job has ended. Fetch its report with \`recloom attach ${job.ticket.run}\`.`;
      if (tries === LAST_READS) throw new ClusterError('contact-lost', (error as Error).message, fix);
      await sleep(Math.min(job.pollMs, EVENTS_EVERY_MS) * tries);
    }
  }
}

export function remoteLauncher(platform: Platform, options: ClusterOptions): Launcher {
  async function open(ticket: Ticket, listener: Listener): Promise<RemoteJob> {
    const store = await openStore(ticket.outbox, options.storage);
    return new RemoteJob(ticket, store, (options.pollSeconds ?? platform.pollSeconds) * 1000, listener);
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
      const { ticket, files } = await prepare(submission, options, platform);
      const job = await open(ticket, submission);
      job.tell('Staging the job');
      await upload(files, job.store);
      submission.signal?.throwIfAborted();
      await saveTicket(ticket);
      job.tell(`Submitting run ${ticket.run} to ${platform.label}`);
      return begin(job);
    },
    async wait(handle) {
      const ending = handle.job.ticket.ending ?? (await watch(handle.job, platform));
      handle.hasEnded = true;
      return ending;
    },
    collect,
    cancel: ({ job }) => cancel(job, platform),
    detachable: {
      async rehearse(submission) {
        const { ticket, files } = await prepare(submission, options, platform);
        const puts = files.map(({ uri, content }) => ({ call: 'stage', request: { uri, bytes: content.length } }));
        return [...puts, ...platform.calls(ticket)];
      },
      resume: async (ticket, listener) => begin(await open(ticket, listener)),
      look: async (ticket) => standingOf(await open(ticket, SILENT), platform),
      async log(ticket) {
        const job = await open(ticket, SILENT);
        return job.retrying(() => platform.log(job));
      },
    },
  };
  return launcher;
}
