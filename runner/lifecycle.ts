/** From a started job to its report, whether this process started it or picked it up. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ClusterError, isOutOfReach } from '../cluster/cluster-error.js';
import type { Ending, Launcher, Listener } from '../cluster/launchers/launcher.js';
import type { SubmissionRecord } from '../cluster/launchers/remote/submission-record.js';
import { reportSchema } from '../report/schema.js';
import type { Report, Warning } from '../report/types.js';
import { conclude, concludeAfter } from './build-report.js';
import type { RunEvent } from './events.js';
import { follow } from './watch.js';
import { readReport, saveReport, type Recording, maskSecrets } from './save-report.js';
import { RunError } from './run-error.js';

export interface RunObserver {
  readonly signal?: AbortSignal;
  readonly onEvent?: (event: RunEvent) => void;
  /** Is told the run's id before anything starts. */
  readonly onRun?: (run: string) => void;
}

/** The launcher's warnings are also added to `warnings`, for the report. */
export function listenerOf({ signal, onEvent, warnings }: RunObserver & { readonly warnings?: Warning[] }): Listener {
  return {
    notify: (message) => onEvent?.({ event: 'status', message }),
    warn(code, message) {
      warnings?.push({ code, message });
      onEvent?.({ event: 'warning', code, message });
    },
    signal,
  };
}

function parseReport(written: Uint8Array, log: string): Report {
  let fault: string;
  try {
    const { data, error } = reportSchema.safeParse(JSON.parse(new TextDecoder().decode(written)));
    if (data) return data;
    const [issue] = error.issues;
    fault = [issue?.path.join('.'), issue?.message].filter(Boolean).join(': ');
  } catch {
    fault = 'it is not JSON';
  }
  const fix = `It is damaged, or from another version of recloom. Run again: what finished is kept. Log: ${log}`;
  throw new ClusterError('unreadable-report', `The job's report.json cannot be read (${fault}).`, fix);
}

interface PickingUp {
  /** Of a run that another process started, as it was when this one picked it up. */
  readonly record?: SubmissionRecord;
}

interface Finishing extends RunObserver, Recording, PickingUp {
  readonly blank: Report;
  readonly warnings: readonly Warning[];
}

function secondsSince(time: number): number {
  return Math.max(Date.now() - time, 0) / 1000;
}

/** For a run whose job wrote no report. One that was picked up may have ended long ago, unless it was just cancelled. */
function timed(blank: Report, { record }: PickingUp, ending?: Ending): Report {
  const endedNow = !record || (!record.ending && ending?.status === 'cancelled');
  return endedNow ? { ...blank, seconds: secondsSince(Date.parse(blank.started)) } : blank;
}

export async function finish<Handle>(
  launcher: Launcher<Handle>,
  handle: Handle,
  finishing: Finishing,
): Promise<Report> {
  const { blank, warnings, signal, onEvent } = finishing;
  let jobStarted: number | undefined;
  let stage: { name: string; started: number } | undefined;
  const { ending, finished } = await follow(launcher, handle, {
    signal,
    onEvent(event) {
      if (event.event === 'started') jobStarted = Date.now();
      if (event.event === 'stageStarted') stage = { name: event.stage, started: Date.now() };
      onEvent?.(event);
    },
  });

  const running = stage && { name: stage.name, seconds: secondsSince(stage.started) };
  const watched = jobStarted === undefined ? 0 : secondsSince(jobStarted);
  const written = await launcher.collect(handle, 'report.json');
  const parsed = written ? parseReport(written, ending.log) : timed(blank, finishing, ending);
  // A job that was killed went on after it last wrote its duration.
  const seconds = parsed.status === 'running' ? Math.max(parsed.seconds, watched) : parsed.seconds;
  const { command } = blank;
  const whole = { ...parsed, seconds, ...(command && { command }), warnings: [...parsed.warnings, ...warnings] };
  const report = conclude(whole, ending, finished, running);
  const recording = saveReport(report, finishing);
  // The disk may be what failed, and a second failure must not hide the first.
  return report.error ? recording.catch(() => ({ ...report, params: maskSecrets(report.params) })) : recording;
}

/**
 * Records a failure on this side, if the run got as far as having a folder. A report with stages is the job's own, and
 * one that cannot be read is evidence, so neither is replaced.
 */
async function recordFailure(failed: Report, recording: Recording): Promise<void> {
  const file = join(recording.folder, 'report.json');
  const isFree = existsSync(file) ? (await readReport(file))?.stages.length === 0 : existsSync(recording.folder);
  // The storage may be what failed, and a second failure must not hide the first.
  if (isFree) await saveReport(failed, recording).catch(() => undefined);
}

/** The report of a run that went well. Any failure, on either side, becomes a `RunError`. */
export async function settle(
  blank: Report,
  options: RunObserver & Recording & PickingUp,
  work: (warnings: Warning[]) => Promise<Report>,
): Promise<Report> {
  options.onRun?.(blank.run);
  const warnings: Warning[] = [];
  let report: Report;
  try {
    report = await work(warnings);
  } catch (cause) {
    const failed = concludeAfter(cause, { ...timed(blank, options), warnings }, options.signal);
    if (failed && !isOutOfReach(cause)) await recordFailure(failed, options);
    throw failed?.error ? new RunError({ ...failed, error: failed.error }, { cause }) : cause;
  }
  if (report.error) throw new RunError({ ...report, error: report.error });
  return report;
}
