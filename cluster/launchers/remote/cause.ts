/** Finds why a job failed: from its own report, else from the driver's log, else from the platform. */
import { z } from 'zod';
import type { ErrorCode } from '../../../shared/error-codes.js';
import { parseJsonAs } from '../../../shared/json.js';
import type { RemoteJob } from './job.js';
import type { Cause, Platform, State } from './platform.js';
import { causeSchema } from './submission-record.js';

/** EMR uploads logs every five minutes, which is fifteen polls. */
const POLLS_FOR_A_LATE_LOG = 18;

const withError = z.object({ error: causeSchema });

// The first pattern that the log holds decides. Its group is the message.
const KNOWN: readonly (readonly [pattern: RegExp, code: ErrorCode, fix?: string])[] = [
  [
    /(Required (?:executor|AM) memory .*? is above the max threshold \(.*?\))/,
    'container-too-large',
    'Lower executorMemory, driverMemory or workerMemory.',
  ],
  [/(java\.lang\.OutOfMemoryError.*)/, 'out-of-memory', 'Raise driverMemory or executorMemory.'],
  [
    /(Container killed by YARN for exceeding .*?limits|Container .* is running .*beyond .*? memory limit)/,
    'out-of-memory',
    'Raise workerMemory.',
  ],
  [/(Cannot run program "[^"]*python[^"]*".*)/, 'no-python', 'Check the option python.'],
  [/^(ModuleNotFoundError: .*)/m, 'missing-package', 'Check the option python.'],
];

/** A trace runs until a line that starts with a date, as Spark's log lines do. */
const FATAL_TRACE = /^(?:Exception in thread "main"|Traceback \(most recent call last\)).*(?:\n(?!\d\d).*)*/gm;
const THROWN = /^(?:Exception in thread "main" |Caused by: )?([\w.$]*(?:Error|Exception): .*)/gm;

function causeInLog(log: string): Cause | undefined {
  for (const [pattern, code, fix] of KNOWN) {
    const [, message] = pattern.exec(log) ?? [];
    if (message !== undefined) return { code, message: message.slice(0, 500), ...(fix && { fix }) };
  }
  // Spark logs many exceptions that it survives, so only the trace of one that ended a process counts.
  const [trace = ''] = [...log.matchAll(FATAL_TRACE)].at(-1) ?? [];
  const last = [...trace.matchAll(THROWN)].at(-1)?.[1] ?? /^(?:ERROR|Error): .*/m.exec(log)?.[0];
  // These two say no more than that the driver ended.
  if (last === undefined || /SparkUserAppException|finished with failed status/.test(last)) return undefined;
  return { code: 'job-failed', message: last.slice(0, 500) };
}

/** The job writes report.json. launch.py writes failure.json if the job could not begin. */
export async function reportedCause(job: RemoteJob): Promise<Cause | undefined> {
  for (const name of ['report.json', 'failure.json']) {
    const written = parseJsonAs(withError, await job.readText(`${job.record.outbox}/${name}`));
    if (written) return written.error;
  }
  return undefined;
}

/** A log is uploaded piece by piece, and the cause is in the last. */
async function loggedCause(job: RemoteJob, platform: Platform, isComing: boolean): Promise<Cause | undefined> {
  const { signal } = job.cancelling;
  for (let polls = 0; ; polls++) {
    // Check completeness before reading, so that no piece can arrive between the two.
    const isComplete = !isComing || (await platform.logIsComplete?.(job).catch(() => false));
    const cause = causeInLog((await platform.log(job).catch(() => undefined)) ?? '');
    if (cause || isComplete || polls === POLLS_FOR_A_LATE_LOG || signal.aborted) return cause;
    job.notify("The job failed. Waiting for the driver's log, which can take five minutes");
    await job.pause(signal).catch(() => undefined);
  }
}

export async function causeOf(job: RemoteJob, platform: Platform, state: State & { status: 'failed' }): Promise<Cause> {
  const own = await reportedCause(job).catch(() => undefined);
  if (own) return own;
  const logged = await loggedCause(job, platform, state.logIsComing ?? false);
  // No driver ever ran, so the log is the bootstrap's, and tells only a part.
  if (state.cause.code !== 'bootstrap-failed') return logged ?? state.cause;
  return { ...state.cause, message: `${state.cause.message}\n${logged?.message ?? ''}`.trim() };
}
