import { z } from 'zod';
import { RecloomError } from '../shared/errors.js';

/** A progress event of a run. Later versions may add kinds. */
export type RunEvent =
  | { readonly event: 'status'; readonly message: string }
  | { readonly event: 'warning'; readonly code: string; readonly message: string }
  | { readonly event: 'started'; readonly stages: number }
  | { readonly event: 'stageStarted'; readonly stage: string }
  | {
      readonly event: 'stageFinished';
      readonly stage: string;
      readonly status: 'ran' | 'reused';
      readonly seconds: number;
      readonly rows: number;
    }
  | {
      readonly event: 'trialFinished';
      readonly stage: string;
      readonly status: 'ran' | 'reused' | 'failed';
      readonly done: number;
      readonly total: number;
      readonly best: {
        readonly metric: string;
        readonly value: number;
        readonly params: Record<string, unknown>;
      } | null;
      readonly secondsLeft: number | null;
    }
  | { readonly event: 'finished'; readonly status: 'succeeded' | 'failed' | 'cancelled' };

const envelope = z.looseObject({ format: z.literal(1) });

const event: z.ZodType<RunEvent> = z.discriminatedUnion('event', [
  z.object({ event: z.literal('status'), message: z.string() }),
  z.object({ event: z.literal('started'), stages: z.int() }),
  z.object({ event: z.literal('stageStarted'), stage: z.string() }),
  z.object({
    event: z.literal('stageFinished'),
    stage: z.string(),
    status: z.enum(['ran', 'reused']),
    seconds: z.number(),
    rows: z.int(),
  }),
  z.object({
    event: z.literal('trialFinished'),
    stage: z.string(),
    status: z.enum(['ran', 'reused', 'failed']),
    done: z.int(),
    total: z.int(),
    best: z.object({ metric: z.string(), value: z.number(), params: z.record(z.string(), z.unknown()) }).nullable(),
    secondsLeft: z.number().nullable(),
  }),
  z.object({ event: z.literal('finished'), status: z.enum(['succeeded', 'failed', 'cancelled']) }),
]);

const NEWLINE = 0x0a;

function parseEvent(line: string): RunEvent {
  try {
    return event.parse(envelope.parse(JSON.parse(line)));
  } catch (cause) {
    const message = `The job sent an event that this recloom cannot read: ${line.slice(0, 200)}`;
    throw new RecloomError('unreadable-event', message, 'Use the version of recloom that compiled the job.', { cause });
  }
}

/** The events in whole lines, and how many bytes they took. Throws on a line that is not a valid event. */
export function parseEvents(bytes: Uint8Array): { events: RunEvent[]; length: number } {
  const length = bytes.lastIndexOf(NEWLINE) + 1;
  const lines = new TextDecoder().decode(bytes.subarray(0, length)).split('\n').slice(0, -1);
  return { events: lines.map(parseEvent), length };
}
