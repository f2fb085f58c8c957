import { Command } from 'commander';
import { detachable } from '../runner/detached.js';
import { redirectConsole } from './show-run.js';
import { print } from './print.js';
import { loadRun, runArgument, runTargetOption } from './targets.js';

async function showStatus(id: string | undefined, { on, json }: { on?: string; json?: true }): Promise<void> {
  redirectConsole();
  const [record, launcher] = await loadRun(id, on);
  const { run, pipeline, target, created } = record;
  const { status, detail } = await detachable(launcher).status(record);
  const lines = [`Run ${run} of ${pipeline} on ${target}: ${status}`, ...(detail?.split('\n') ?? [])];
  const whole = { format: 1, run, pipeline, target, started: created, status, detail: detail ?? null };
  print(json, whole, () => lines);
}

export const statusCommand = new Command('status')
  .description('say how a run on a cluster stands')
  .addArgument(runArgument())
  .addOption(runTargetOption())
  .option('--json', 'print it as JSON')
  .addHelpText('after', '\nExample:\n  recloom status --json')
  .action(showStatus);
