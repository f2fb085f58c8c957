/** A run's third step: make the final report from what the job wrote and what the platform says. */
import { DISK_FULL, isDiskFull } from '../cluster/disk-full.js';
import type { Ending } from '../cluster/launchers/launcher.js';
import { reportSchema } from '../report/schema.js';
import type { Report, RunFailure } from '../report/types.js';
import { hasCode, RecloomError } from '../shared/errors.js';
import { describeIssue, parseJson } from '../shared/json.js';
import { manifest } from '../shared/manifest.js';
import type { RunContext } from './context.js';
import type { WatchedJob } from './watch.js';

const CANCELLED: RunFailure = {
  code: 'cancelled',
  kind: 'runtime',
  message: 'The run was cancelled.',
  fix: 'What finished is kept: run again to go on.',
};

const UNFINISHED = { code: 'job-failed', message: 'The job ended without saying that it had finished.' };

export function emptyReport(pipeline: string, run: string, command?: string): Report {
  return {
    format: 1,
    pipeline,
    run,
    status: 'running',
    started: new Date().toISOString(),
    seconds: 0,
    params: {},
    versions: { recloom: manifest.version },
    ...(command && { command }),
    inputs: [],
    seeds: [],
    stages: [],
    warnings: [],
    results: {},
  };
}

function secondsSince(time: number | undefined): number {
  return time === undefined ? 0 : Math.max(Date.now() - time, 0) / 1000;
}

/** The report for a job that wrote none. A run that was attached to may have ended long ago, so its time is kept. */
function fallbackReport({ initial, attached }: RunContext, ending?: Ending): Report {
  const endedNow = !attached || (!attached.ending && ending?.status === 'cancelled');
  return endedNow ? { ...initial, seconds: secondsSince(Date.parse(initial.started)) } : initial;
}

function parseReport(content: Uint8Array, log: string): Report {
  const json = parseJson(content);
  const { data, error } = reportSchema.safeParse(json);
  if (data) return data;
  const fault = json === undefined ? 'it is not JSON' : describeIssue(error);
  const fix = `It is damaged, or from another version of recloom. Run again: what finished is kept. Log: ${log}`;
  throw new RecloomError('unreadable-report', `The job's report.json cannot be read (${fault}).`, fix);
}

/** Adds the failure, and marks the stage that was running, which a killed job could not do itself. */
function withFailure(report: Report, failure: RunFailure, running?: WatchedJob['lastStage']): Report {
  const status = failure.code === CANCELLED.code ? 'cancelled' : 'failed';
  const stage = report.stages.find(({ name, status }) => name === running?.name && status === 'skipped');
  const seconds = secondsSince(running?.started);
  return {
    ...report,
    status,
    stages: report.stages.map((each) => (each === stage ? { ...each, status, seconds } : each)),
    error: { ...failure, ...(stage && { stage: stage.name, at: stage.at }) },
  };
}

/** A run has succeeded only if the platform says so and the job's final event arrived. */
function withOutcome(report: Report, { ending, finished, lastStage }: WatchedJob): Report {
  if (ending.status === 'succeeded' && finished && report.status === 'succeeded') return report;
  if (ending.status === 'cancelled' || report.status === 'cancelled') return withFailure(report, CANCELLED, lastStage);
  return report.error ? report : withFailure(report, { ...(ending.cause ?? UNFINISHED), kind: 'runtime' }, lastStage);
}

export async function buildReport(context: RunContext, handle: unknown, job: WatchedJob): Promise<Report> {
  const { log } = job.ending;
  const { command } = context.initial;
  const content = await context.launcher.collect(handle, 'report.json');
  const written = content ? parseReport(content, log) : fallbackReport(context, job.ending);
  return {
    ...withOutcome({ ...written, ...(command && { command }), log }, job),
    // A killed job kept running after it last wrote its duration.
    seconds: Math.max(written.seconds, written.status === 'running' ? secondsSince(job.started) : 0),
    versions: { recloom: manifest.version, ...written.versions },
    warnings: [...written.warnings, ...context.warnings],
  };
}

function failureOf(error: unknown): RunFailure | undefined {
  // These come from the user's own code, and reach the caller as they are.
  if (hasCode(error, 'invalid-argument', 'invalid-usage')) return undefined;
  if (error instanceof RecloomError) {
    const { code, kind, message, fix } = error;
    return { code, kind, message, ...(fix && { fix }) };
  }
  if (isDiskFull(error)) return { ...DISK_FULL, kind: 'runtime' };
  const { syscall, message } = error as NodeJS.ErrnoException;
  if (syscall === undefined) return undefined;
  const fix = 'Check that the root, and TMPDIR if it is set, are folders that you may write to.';
  return { code: 'storage-failed', kind: 'runtime', message, fix };
}

/** The report of a run that an error in this process ended. Undefined if the error is not an expected one. */
export function buildFailureReport(context: RunContext, error: unknown): Report | undefined {
  const failure = context.signal?.aborted && !hasCode(error, 'contact-lost') ? CANCELLED : failureOf(error);
  return failure && withFailure({ ...fallbackReport(context), warnings: context.warnings }, failure);
}
