/** The final report, from what the job wrote and what the platform says. */
import { ClusterError, isMistake, isOutOfReach } from '../cluster/cluster-error.js';
import { DISK_FULL, isDiskFull } from '../cluster/disk-full.js';
import type { Ending } from '../cluster/launchers/launcher.js';
import { CompileError } from '../compiler/compile-error.js';
import type { Report, RunFailure } from '../report/types.js';
import { manifest } from '../shared/manifest.js';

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

/** The stage that had started last, and for how long it had been seen to run. */
export interface RunningStage {
  readonly name: string;
  readonly seconds: number;
}

/** Blames the stage that was running, as a job that was killed could not. */
function stopped(report: Report, failure: RunFailure, running: RunningStage | undefined): Report {
  const status = failure.code === CANCELLED.code ? 'cancelled' : 'failed';
  const stage = report.stages.find(({ name, status }) => name === running?.name && status === 'skipped');
  return {
    ...report,
    status,
    stages: report.stages.map((each) => (each === stage ? { ...each, status, seconds: running?.seconds ?? 0 } : each)),
    error: { ...failure, ...(stage && { stage: stage.name, at: stage.at }) },
  };
}

/** A run has succeeded only if the platform says so and the job's final event arrived. */
export function conclude(
  written: Report,
  ending: Ending,
  finished: boolean,
  running: RunningStage | undefined,
): Report {
  const report = { ...written, versions: { recloom: manifest.version, ...written.versions }, log: ending.log };
  if (ending.status === 'succeeded' && finished && report.status === 'succeeded') return report;
  if (ending.status === 'cancelled' || report.status === 'cancelled') return stopped(report, CANCELLED, running);
  return report.error ? report : stopped(report, { ...(ending.cause ?? UNFINISHED), kind: 'runtime' }, running);
}

function failureOf(error: unknown): RunFailure | undefined {
  if (error instanceof CompileError) return { code: 'invalid-pipeline', kind: 'input', message: error.message };
  if (error instanceof ClusterError) {
    const { code, message, fix } = error;
    return { code, kind: isMistake(error) ? 'input' : 'runtime', message, ...(fix && { fix }) };
  }
  if (isDiskFull(error)) return { ...DISK_FULL, kind: 'runtime' };
  const { syscall, message } = error as NodeJS.ErrnoException;
  if (syscall === undefined) return undefined;
  const fix = 'Check that the root, and TMPDIR if it is set, are folders that you may write to.';
  return { code: 'storage-failed', kind: 'runtime', message, fix };
}

/** The report of a run that an error ended on this side. Undefined if the error is nothing that a run should meet. */
export function concludeAfter(error: unknown, report: Report, signal: AbortSignal | undefined): Report | undefined {
  const failure = signal?.aborted && !isOutOfReach(error) ? CANCELLED : failureOf(error);
  return failure && stopped(report, failure, undefined);
}
