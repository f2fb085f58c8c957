/** Shows a run's progress and how it ended, and sets the exit code. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Launcher } from '../cluster/launchers/launcher.js';
import { formatSeconds } from '../report/format.js';
import { stageSummary, terminalReport } from '../report/terminal.js';
import { printable } from '../report/text-table.js';
import type { Report } from '../report/types.js';
import type { RunObserver } from '../runner/context.js';
import { RunError } from '../runner/run-error.js';
import { fail } from './exit.js';
import { showProgress } from './progress.js';
import { handleSignals } from './signals.js';

interface Showing {
  readonly json: boolean | undefined;
  readonly on: Launcher;
  readonly folderOf: (run: string) => string;
}

function printReport(report: Report, json: boolean | undefined): void {
  const text = json ? `${JSON.stringify(report, null, 2)}\n` : terminalReport(report);
  process.stdout.write(json || text === '' ? text : `\n${text}\n`);
}

function nameReport({ warnings }: Report, folder: string): void {
  const hasPage = !warnings.some(({ code }) => code === 'page-not-written');
  const file = join(folder, hasPage ? 'report.html' : 'report.json');
  if (existsSync(file)) process.stderr.write(`Report: ${printable(file)}\n`);
}

/** Sends console output to standard error, so that what the user's code prints stays out of the JSON. */
export function redirectConsole(): void {
  globalThis.console = new console.Console(process.stderr);
}

export async function showRun(
  work: (observer: RunObserver) => Promise<Report>,
  { json, on, folderOf }: Showing,
): Promise<void> {
  const { onEvent, close } = showProgress();
  try {
    const report = await work({ ...handleSignals(on, close), onEvent }).finally(close);
    if (report.status === 'running') {
      process.stdout.write(`${json ? JSON.stringify(report, null, 2) : report.run}\n`);
      process.stderr.write(`Submitted. Follow it with: recloom attach ${report.run}\n`);
      return;
    }
    printReport(report, json);
    process.stderr.write(`Done in ${formatSeconds(process.uptime())}: ${stageSummary(report)}.\n`);
    nameReport(report, folderOf(report.run));
  } catch (error) {
    if (!(error instanceof RunError)) throw error;
    printReport(error.report, json);
    fail(error);
    nameReport(error.report, folderOf(error.report.run));
  }
}
