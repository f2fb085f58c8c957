import { Command } from 'commander';
import { counted } from '../report/format.js';
import { textTable } from '../report/text-table.js';
import { describeChange } from '../runner/plan/describe.js';
import type { PlannedStage } from '../runner/plan/explain.js';
import { type Plan, plan } from '../runner/plan/plan.js';
import { loadPipeline } from './load-pipeline.js';
import { openRoot, type RootFlags, rootOption, targetOption } from './open-root.js';
import { print } from './print.js';
import { parseSettings, repeated, setOption } from './set-params.js';
import { redirectConsole } from './show-run.js';
import { handleSignals } from './signals.js';

interface Flags extends RootFlags {
  readonly json?: true;
  readonly set?: string[];
  readonly force?: string[];
}

function stageRows({ action, name, trials, reasons }: PlannedStage): string[][] {
  const share = trials && trials.stored > 0 ? `${trials.total - trials.stored} of ` : '';
  const count = trials ? [`${share}${counted(trials.total, 'trial')}`] : [];
  const [first = '', ...rest] = [...count, ...reasons.map(({ message }) => message)];
  return [[action, name, first], ...rest.map((line) => ['', '', line])];
}

function planLines({ pipeline, root, since, changedParams, stages }: Plan): string[] {
  const count = (action: string): number => stages.filter((stage) => stage.action === action).length;
  const open = count('maybe') > 0 ? `, ${count('maybe')} may` : '';
  return [
    since === null ? `${pipeline} has not run in ${root}.` : `${pipeline}, against run ${since}:`,
    ...changedParams.map(({ name, before, after }) => `  ${describeChange(name, before, after)}`),
    '',
    ...textTable(stages.flatMap(stageRows)),
    '',
    count('reuse') === stages.length
      ? 'Everything is stored.'
      : `${counted(count('run'), 'stage')} will run${open}, and ${count('reuse')} will be reused.`,
  ];
}

async function planFile(file: string, flags: Flags): Promise<void> {
  redirectConsole();
  const pipeline = await loadPipeline(file);
  const params = parseSettings(flags.set, pipeline.defaults);
  const root = await openRoot(flags);
  const { signal } = handleSignals({}, () => undefined);
  const planned = await plan(pipeline, root, {
    on: root.on,
    params,
    force: flags.force,
    signal,
    onEvent: (event) => event.event === 'status' && process.stderr.write(`${event.message}\n`),
  });
  print(flags.json, planned, () => planLines(planned));
}

export const planCommand = new Command('plan')
  .description('say what a run would do and why, without doing it')
  .argument('<file>', 'a TypeScript or JavaScript file whose default export is a pipeline')
  .option('--json', 'print the plan as JSON')
  .addOption(rootOption())
  .addOption(targetOption())
  .addOption(setOption())
  .option('--force <stage>', 'plan as if this stage were forced (repeatable)', repeated)
  .addHelpText('after', '\nExample:\n  recloom plan music.ts --set ranks=16,64,128')
  .action(planFile);
