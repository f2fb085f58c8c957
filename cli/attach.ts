import { Command } from 'commander';
import { attach } from '../runner/detached.js';
import { redirectConsole, showRun } from './show-run.js';
import { loadRun, runArgument, runTargetOption } from './targets.js';

async function attachTo(run: string | undefined, { on, json }: { on?: string; json?: true }): Promise<void> {
  if (json) redirectConsole();
  const [record, launcher] = await loadRun(run, on);
  await showRun((observer) => attach(record, launcher, observer), {
    json,
    on: launcher,
    folderOf: () => record.folder,
  });
}

export const attachCommand = new Command('attach')
  .description('follow a run on a cluster to its end, and show its results; Ctrl-C cancels it')
  .addArgument(runArgument())
  .addOption(runTargetOption())
  .option('--json', 'print the report as JSON, and nothing else, on standard output')
  .addHelpText('after', '\nExample:\n  recloom attach $(recloom run music.ts --on prod --detach)')
  .action(attachTo);
