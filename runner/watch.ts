/** A run's second step: pass on the job's events until it ends. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Ending } from '../cluster/launchers/launcher.js';
import { hasCode } from '../shared/errors.js';
import type { RunContext } from './context.js';
import { parseEvents } from './events.js';

const POLL_MS = 100;

/** What was seen of a job. Times are when its events arrived here, in epoch milliseconds. */
export interface WatchedJob {
  readonly ending: Ending;
  /** Whether its final event arrived. */
  readonly finished?: boolean;
  readonly started?: number;
  readonly lastStage?: { readonly name: string; readonly started: number };
}

export async function watch({ launcher, signal, settings }: RunContext, handle: unknown): Promise<WatchedJob> {
  let offset = 0;
  let seen: Omit<WatchedJob, 'ending'> = {};

  async function readEvents(): Promise<void> {
    const bytes = await launcher.collect(handle, 'events.jsonl', offset);
    const { events, length } = parseEvents(bytes ?? new Uint8Array());
    offset += length;
    for (const event of events) {
      if (event.event === 'started') seen = { ...seen, started: Date.now() };
      if (event.event === 'stageStarted') seen = { ...seen, lastStage: { name: event.stage, started: Date.now() } };
      if (event.event === 'finished') seen = { ...seen, finished: true };
      settings.onEvent?.(event);
    }
  }

  const waiting = launcher.wait(handle);
  try {
    let ending: Ending | undefined;
    while (ending === undefined) {
      if (signal?.aborted) await launcher.cancel(handle);
      ending = await (signal?.aborted ? waiting : Promise.race([waiting, sleep(POLL_MS, undefined)]));
      await readEvents();
    }
    return { ...seen, ending };
  } catch (error) {
    // Cancel a job that nobody would watch any more, unless contact was lost and it can be attached to again.
    if (!hasCode(error, 'contact-lost')) await launcher.cancel(handle).then(() => waiting.catch(() => undefined));
    throw error;
  }
}
