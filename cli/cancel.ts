import { Command } from 'commander';
import { attach } from '../runner/detached.js';
import type { RunEvent } from '../runner/events.js';
import { RunError } from '../runner/run-error.js';
import { EXIT } from './exit.js';
import { showProgress } from './progress.js';
import { loadRun, runTargetOption } from './targets.js';

async function cancelRun(run: string, { on }: { on?: string }): Promise<void> {
  const [record, launcher] = await loadRun(run, on);
  const progress = showProgress();
  function onEvent(event: RunEvent): void {
    if (event.event === 'status' || event.event === 'warning') progress.onEvent(event);
  }
  const { status, warnings } = await attach(record, launcher, { signal: AbortSignal.abort(), onEvent })
    .catch((error: unknown) => {
      if (!(error instanceof RunError)) throw error;
      // A cause means that this process failed, so the run's status is unknown.
      if (error.cause instanceof Error) throw error.cause;
      return error.report;
    })
    .finally(progress.close);
  process.stderr.write(`Run ${run} ${status === 'cancelled' ? 'is cancelled' : `had already ${status}`}.\n`);
  if (warnings.some(({ code }) => code === 'cluster-not-deleted')) process.exitCode = EXIT.failed;
}

export const cancelCommand = new Command('cancel')
  .description('end a run on a cluster, and delete the cluster if it was made for the run')
  .argument('<run>', "the run's id")
  .addOption(runTargetOption())
  .addHelpText('after', '\nExample:\n  recloom cancel 20260114-093000-4f2a9c')
  .action(cancelRun);
