import { setTimeout as sleep } from 'node:timers/promises';
import { isOutOfReach } from '../cluster/cluster-error.js';
import type { Ending, Launcher } from '../cluster/launchers/launcher.js';
import { parseEvents, type RunEvent } from './events.js';

const POLL_MS = 100;

export interface Following {
  readonly onEvent: (event: RunEvent) => void;
  readonly signal: AbortSignal | undefined;
}

/** Passes on a job's events until it ends. `finished` tells whether the final one arrived. */
export async function follow<Handle>(
  launcher: Launcher<Handle>,
  job: Handle,
  { onEvent, signal }: Following,
): Promise<{ ending: Ending; finished: boolean }> {
  let offset = 0;
  let finished = false;

  async function drain(): Promise<void> {
    const { events, length } = parseEvents((await launcher.collect(job, 'events.jsonl', offset)) ?? new Uint8Array());
    offset += length;
    finished ||= events.some(({ event }) => event === 'finished');
    events.forEach((event) => {
      onEvent(event);
    });
  }

  const waiting = launcher.wait(job);
  try {
    let ending: Ending | undefined;
    while (ending === undefined) {
      if (signal?.aborted) await launcher.cancel(job);
      ending = await (signal?.aborted ? waiting : Promise.race([waiting, sleep(POLL_MS, undefined)]));
      await drain();
    }
    return { ending, finished };
  } catch (error) {
    // Nobody would be watching the job any more. But one that is merely out of reach can be picked up again.
    if (!isOutOfReach(error)) await launcher.cancel(job).then(() => waiting.catch(() => undefined));
    throw error;
  }
}
