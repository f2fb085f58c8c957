import { Command, Option } from 'commander';
import { maskSecret } from '../shared/secrets.js';
import { detach, dryRun } from '../runner/detached.js';
import { absoluteRoot, DEFAULT_ROOT, runFolder } from '../runner/root.js';
import { runPipeline } from '../runner/run.js';
import { commandLine } from './command-line.js';
import { loadPipeline } from './load-pipeline.js';
import { redirectConsole, showRun } from './show-run.js';
import { showProgress } from './progress.js';
import { parseSettings, repeated, setOption } from './set-params.js';
import { loadTarget } from './targets.js';

interface Flags {
  readonly json?: true;
  readonly root?: string;
  readonly on: string;
  readonly set?: string[];
  readonly force?: string[];
  readonly detach?: true;
  readonly dryRun?: true;
}

/** The command that repeats the run. It keeps only the flags that decide the results and where they are stored. */
function repeatCommand(file: string, { on, root, set = [] }: Flags): string {
  const where = [
    ...(on === 'local' ? [] : ['--on', on]),
    ...(root === undefined ? [] : ['--root', maskSecret('root', root)]),
  ];
  const settings = set.flatMap((setting) => {
    const [name = '', ...value] = setting.split('=');
    return ['--set', `${name}=${maskSecret(name, value.join('='))}`];
  });
  return commandLine(['recloom', 'run', file, ...where, ...settings]);
}

async function runFile(file: string, flags: Flags): Promise<void> {
  if (flags.json ?? flags.detach ?? flags.dryRun) redirectConsole();
  const pipeline = await loadPipeline(file);
  const params = parseSettings(flags.set, pipeline.defaults);
  const target = await loadTarget(flags.on);
  const options = { on: target.on, root: flags.root ?? target.root, force: flags.force, params };
  if (flags.dryRun) {
    const { onEvent, close } = showProgress();
    const calls = await dryRun(pipeline, { ...options, onEvent }).finally(close);
    process.stdout.write(`${JSON.stringify(calls, null, 2)}\n`);
    return;
  }
  const command = repeatCommand(file, flags);
  await showRun((observer) => (flags.detach ? detach : runPipeline)(pipeline, { ...options, ...observer, command }), {
    json: flags.json,
    on: target.on,
    folderOf: (id) => runFolder(absoluteRoot(options.root), id),
  });
}

export const runCommand = new Command('run')
  .description('run whatever of a pipeline is not stored yet, and show its results')
  .argument('<file>', 'a TypeScript or JavaScript file whose default export is a pipeline')
  .option('--json', 'print the report as JSON, and nothing else, on standard output')
  .option('--root <uri>', `where stages, models and reports are stored (default: the target's, else ${DEFAULT_ROOT})`)
  .option('--on <target>', 'where to run: a target of recloom.config.ts', 'local')
  .addOption(setOption())
  .option('--force <stage>', 'run a stored stage, and all that come from it, again (repeatable)', repeated)
  .option('--detach', "on a cluster: submit, print the run's id and leave it running")
  .addOption(new Option('--dry-run', 'on a cluster: print the requests as JSON, and send none').conflicts('detach'))
  .addHelpText('after', '\nExample:\n  recloom run music.ts --set ranks=16,64 --json > report.json')
  .action(runFile);
