import { join } from 'node:path';
import { Command, Option } from 'commander';
import { formatSeconds } from '../report/format.js';
import { stageSummary, terminalReport } from '../report/terminal.js';
import type { Report } from '../report/types.js';
import { absoluteRoot, DEFAULT_ROOT, runFolder } from '../runner/root.js';
import { RunError } from '../runner/run-error.js';
import { run } from '../runner/run.js';
import { EXIT, printError } from './exit.js';
import { loadPipeline } from './load-pipeline.js';
import { showProgress } from './progress.js';
import { parseSettings, repeated, setOption } from './set-params.js';

interface Flags {
  readonly json?: true;
  readonly root: string;
  readonly set?: string[];
  readonly force?: string[];
}

function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => {
      controller.abort();
    });
  }
  return controller.signal;
}

function printReport(report: Report, { json }: Flags): void {
  const text = json ? `${JSON.stringify(report, null, 2)}\n` : terminalReport(report);
  process.stdout.write(json || text === '' ? text : `\n${text}\n`);
}

function exitCode({ report }: RunError): number {
  if (report.status === 'cancelled') return EXIT.interrupted;
  return report.error.kind === 'input' ? EXIT.wrong : EXIT.failed;
}

async function runFile(file: string, flags: Flags): Promise<void> {
  // What the pipeline's own code prints must not end up inside the JSON.
  if (flags.json) globalThis.console = new console.Console(process.stderr);
  const pipeline = await loadPipeline(file);
  const params = parseSettings(flags.set, pipeline.defaults);
  const { onEvent, close } = showProgress();
  try {
    const options = { root: flags.root, force: flags.force, params, signal: interruption(), onEvent };
    const report: Report = await run(pipeline, options).finally(close);
    printReport(report, flags);
    const saved = join(runFolder(absoluteRoot(flags.root), report.run), 'report.json');
    process.stderr.write(`Done in ${formatSeconds(process.uptime())}: ${stageSummary(report)}. Report: ${saved}\n`);
  } catch (error) {
    if (!(error instanceof RunError)) throw error;
    printReport(error.report, flags);
    printError(error.message);
    process.exitCode = exitCode(error);
  }
}

export const runCommand = new Command('run')
  .description('run whatever of a pipeline is not stored yet, and show its results')
  .argument('<file>', 'a TypeScript or JavaScript file whose default export is a pipeline')
  .option('--json', 'print the report as JSON, and nothing else, on standard output')
  .option('--root <uri>', 'where stages, models and reports are stored', DEFAULT_ROOT)
  .addOption(new Option('--on <target>', 'where to run').choices(['local']).default('local'))
  .addOption(setOption())
  .option('--force <stage>', 'run a stored stage, and all that come from it, again (repeatable)', repeated)
  .addHelpText('after', '\nExample:\n  recloom run music.ts --set ranks=16,64 --json > report.json')
  .action(runFile);
