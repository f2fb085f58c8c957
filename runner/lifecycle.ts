/** Joins a run's steps: `submit`, `watch`, `buildReport` and `saveReport`. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isLauncher } from '../cluster/launchers/launcher.js';
import type { Report } from '../report/types.js';
import { hasCode, RecloomError } from '../shared/errors.js';
import { buildFailureReport, buildReport, emptyReport } from './build-report.js';
import { RunContext, type RunSettings } from './context.js';
import { newRunId } from './root.js';
import { RunError } from './run-error.js';
import { readReport, saveReport } from './save-report.js';
import { watch } from './watch.js';

export function newRun(pipeline: string, settings: RunSettings, folder?: string): RunContext {
  return new RunContext(emptyReport(pipeline, newRunId(), settings.command), settings, folder);
}

/** The steps after `submit`. */
export async function followToEnd(context: RunContext, handle: unknown): Promise<Report> {
  const watched = await watch(context, handle);
  return saveReport(context, await buildReport(context, handle, watched));
}

/** Only if the run has a folder. The job's own report, which has stages, is never replaced, nor is a damaged one. */
async function canSaveFailure({ folder }: RunContext): Promise<boolean> {
  const file = join(folder, 'report.json');
  return existsSync(file) ? (await readReport(file))?.stages.length === 0 : existsSync(folder);
}

function assertLauncher(on: unknown): void {
  if (isLauncher(on)) return;
  const fix = 'Give what local(), yarn(), sparkSubmit(), dataproc() or emr() returns, as in { on: local() }.';
  throw new RecloomError('invalid-target', 'The option on is not a launcher.', fix);
}

/** Runs the steps. Every expected failure, of the job or of this process, rejects with a `RunError`. */
export async function runSteps(context: RunContext, steps: () => Promise<Report>): Promise<Report> {
  context.settings.onRun?.(context.initial.run);
  let report: Report;
  try {
    assertLauncher(context.launcher);
    report = await steps();
  } catch (cause) {
    const failed = buildFailureReport(context, cause);
    if (!failed?.error) throw cause;
    if (!hasCode(cause, 'contact-lost') && (await canSaveFailure(context))) await saveReport(context, failed);
    throw new RunError({ ...failed, error: failed.error }, { cause });
  }
  if (report.error) throw new RunError({ ...report, error: report.error });
  return report;
}
