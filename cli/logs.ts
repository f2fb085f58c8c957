import { Command } from 'commander';
import { detachable } from '../runner/detached.js';
import { RecloomError } from '../shared/errors.js';
import { loadRun, runArgument, runTargetOption } from './targets.js';

async function showLog(run: string | undefined, { on }: { on?: string }): Promise<void> {
  const [record, launcher] = await loadRun(run, on);
  const log = await detachable(launcher).log(record);
  if (log === undefined) {
    const fix = 'A log can take five minutes to arrive. An EMR cluster keeps logs only if it was given a log URI.';
    throw new RecloomError('no-log', `Run ${record.run} has no log yet.`, fix);
  }
  process.stdout.write(log);
}

export const logsCommand = new Command('logs')
  .description("print the driver's log of a run on a cluster")
  .addArgument(runArgument())
  .addOption(runTargetOption())
  .addHelpText('after', '\nExample:\n  recloom logs | less')
  .action(showLog);
