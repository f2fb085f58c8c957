import { Command } from 'commander';
import { counted, formatBytes } from '../report/format.js';
import { textTable } from '../report/text-table.js';
import { findGarbage, type Garbage, removeGarbage } from '../runner/history/garbage.js';
import type { StoredRun } from '../runner/history/runs.js';
import { countFrom } from './count.js';
import { openRoot, type RootFlags, rootOption, targetOption } from './open-root.js';
import { redirectConsole } from './show-run.js';
import { print } from './print.js';

interface Flags extends RootFlags {
  readonly json?: true;
  readonly delete?: true;
  readonly keep: number;
}

const ids = (runs: readonly StoredRun[]): string[] => runs.map(({ run }) => run);

function stageRows({ stages }: Garbage): string[][] {
  return [...new Set(stages.toSorted((a, b) => b.bytes - a.bytes).map(({ kind }) => kind))].map((kind) => {
    const own = stages.filter((stage) => stage.kind === kind);
    const what =
      kind === 'Fit' ? counted(own.length, 'fitted model') : `${own.length} ${kind ?? 'unfinished or replaced'}`;
    return ['', what, formatBytes(own.reduce((sum, { bytes }) => sum + bytes, 0))];
  });
}

function garbageLines(garbage: Garbage, root: string, isDone: boolean): string[] {
  const { kept, live, runs, stages, bytes } = garbage;
  const what = `${counted(runs.length, 'run')} and ${counted(stages.length, 'stored stage')}, ${formatBytes(bytes)}`;
  return [
    bytes === 0
      ? `There is nothing to remove in ${root}.`
      : `${isDone ? 'Removed' : 'Would remove'} ${what}, from ${root}:`,
    ...textTable(runs.map(({ run, pipeline, status }) => ['', run, pipeline ?? '', status])),
    ...textTable(stageRows(garbage)),
    ...(kept.length > 0
      ? [`Keeping ${counted(kept.length, 'run')}, with all that is needed to repeat or widen them.`]
      : []),
    ...(live.length > 0 ? [`Every stage stays while a run is under way: ${ids(live).join(', ')}.`] : []),
    ...(bytes > 0 && !isDone ? ['Nothing was removed. To go ahead, add --delete.'] : []),
  ];
}

async function collect(flags: Flags): Promise<void> {
  redirectConsole();
  const root = await openRoot(flags);
  const deleted = flags.delete ?? false;
  const found = await findGarbage(root, flags.keep);
  const garbage = deleted ? await removeGarbage(root, found) : found;
  const whole = {
    format: 1,
    root: root.uri,
    deleted,
    garbage: {
      bytes: garbage.bytes,
      runs: ids(garbage.runs),
      stages: garbage.stages.map(({ key, kind, bytes }) => ({ key, kind, bytes })),
    },
    keptRuns: ids(garbage.kept),
    liveRuns: ids(garbage.live),
  };
  print(flags.json, whole, () => garbageLines(garbage, root.uri, deleted));
}

export const gcCommand = new Command('gc')
  .description('list the old runs, and the stages that no kept or live run needs; with --delete, remove them')
  .option(
    '--keep <count>',
    "how many of each pipeline's newest runs to keep; unless 0, its newest success too",
    countFrom(0),
    5,
  )
  .option('--delete', 'remove them, instead of only listing them')
  .option('--json', 'print the list as JSON')
  .addOption(rootOption())
  .addOption(targetOption())
  .addHelpText('after', '\nExample:\n  recloom gc --keep 2\n  recloom gc --keep 2 --delete')
  .action(collect);
