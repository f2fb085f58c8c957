import { Command, InvalidArgumentError } from 'commander';
import { local } from '../cluster/launchers/local.js';
import type { Target } from '../runner/config.js';
import { type Check, checkNode, checkTarget } from './doctor/checks.js';
import { terminalChecks } from './doctor/view.js';
import { EXIT, UsageError } from './exit.js';
import { redirectConsole } from './show-run.js';
import { loadTarget, loadTargets } from './targets.js';

interface Flags {
  readonly on?: string;
  readonly timeout: number;
  readonly json?: true;
}

function parseSeconds(text: string): number {
  if (Number(text) > 0 && Number(text) <= 3600) return Number(text);
  throw new InvalidArgumentError('Give a number of seconds, above 0 and up to 3600.');
}

/** A configuration that does not load is one more finding, and the machine can be checked without it. */
async function targetsToCheck(on: string | undefined): Promise<[Map<string, Target>, Check[]]> {
  let targets: Map<string, Target>;
  try {
    targets = await loadTargets();
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    const [message = '', fix = 'Mend that file.'] = error.message.split('\n');
    return [new Map([['local', { on: local() }]]), [{ target: null, name: 'config', status: 'failed', message, fix }]];
  }
  return [on === undefined ? targets : new Map([[on, await loadTarget(on)]]), []];
}

async function doctor({ on, timeout, json }: Flags): Promise<void> {
  redirectConsole();
  const [targets, faults] = await targetsToCheck(on);
  const found = await Promise.all([...targets].map(([name, target]) => checkTarget(name, target, timeout)));
  const checks = [checkNode(process.versions.node), ...faults, ...found.flat()];
  const labels = new Map([...targets].map(([name, target]) => [name, target.on.label]));
  const text = json ? `${JSON.stringify({ format: 1, checks }, null, 2)}\n` : terminalChecks(checks, labels);
  await new Promise((written) => process.stdout.write(text, written));
  // Exit explicitly: an SDK call to a silent server cannot be aborted, and would keep the process alive.
  process.exit(checks.some(({ status }) => status === 'failed') ? EXIT.failed : EXIT.done);
}

export const doctorCommand = new Command('doctor')
  .description('check what runs need, here and on each target, and say how to fix what is wrong')
  .option('--on <target>', 'check only this target of recloom.config.ts')
  .option('--timeout <seconds>', 'how long to wait for each answer', parseSeconds, 20)
  .option('--json', 'print the checks as JSON')
  .addHelpText('after', '\nExample:\n  recloom doctor --on aws')
  .action(doctor);
