import { join } from 'node:path';
import { Command } from 'commander';
import { suggest } from '../compiler/suggest.js';
import { caveatText, trialCaveats } from '../report/caveats.js';
import { counted, formatFigure, formatSeconds } from '../report/format.js';
import type { ScoredTrial, WithCaveats } from '../report/results.js';
import { reportSchema } from '../report/schema.js';
import { asShown } from '../report/shown.js';
import { textTable } from '../report/text-table.js';
import type { Report } from '../report/types.js';
import { listRuns, readFrom, type StoredRun } from '../runner/history/runs.js';
import { inBatches, type StoredRoot } from '../runner/history/stored-root.js';
import { runFolder } from '../runner/root.js';
import { readReport } from '../runner/save-report.js';
import { maskSecrets } from '../shared/secrets.js';
import { countFrom } from './count.js';
import { UsageError } from './exit.js';
import { openRoot, type RootFlags, rootOption, targetOption } from './open-root.js';
import { print } from './print.js';
import { redirectConsole } from './show-run.js';

interface Flags extends RootFlags {
  readonly json?: true;
  readonly limit: number;
}

interface Listed extends Pick<StoredRun, 'run' | 'pipeline' | 'started' | 'status'> {
  readonly seconds: number | null;
  readonly params: Report['params'];
  readonly headline: ({ readonly of: string; readonly metric: string; readonly value: number } & WithCaveats) | null;
  readonly error: Pick<NonNullable<Report['error']>, 'code' | 'message'> | null;
}

/** The first evaluated model's first metric, or else a search's best. Picking the best model would pick on test. */
function headlineOf({ results }: Report): Listed['headline'] {
  const entries = Object.entries(results);
  const evaluated = entries.flatMap(([name, result]) =>
    result.kind === 'evaluation' || result.kind === 'regressionEvaluation'
      ? Object.entries<ScoredTrial>(result.models).flatMap(([model, { metrics, caveats }]) =>
          Object.entries(metrics).map(([metric, { value }]) => ({ of: `${name}.${model}`, metric, value, caveats })),
        )
      : [],
  );
  const searched = entries.flatMap(([of, result]) => {
    if (result.kind !== 'search' && result.kind !== 'regressionSearch') return [];
    const value = result.best.metrics[result.select]?.value;
    const { caveats } = trialCaveats(result, result.best.trial);
    return value === undefined ? [] : [{ of, metric: result.select, value, ...(caveats?.length && { caveats }) }];
  });
  return [...evaluated, ...searched][0] ?? null;
}

async function describe(root: StoredRoot, { run, pipeline, started, status, files }: StoredRun): Promise<Listed> {
  // A local run on a remote root has its report in the cache.
  const report =
    (await readFrom(root, files, 'report.json', reportSchema)) ??
    (await readReport(join(runFolder(root.uri, run), 'report.json')));
  return {
    run,
    pipeline,
    started,
    status,
    seconds: report?.seconds ?? null,
    params: maskSecrets(report?.params ?? {}),
    headline: report ? headlineOf(asShown(report)) : null,
    error: report?.error ? { code: report.error.code, message: report.error.message } : null,
  };
}

/** Only the parameters in which a pipeline's runs differ. */
function distinguishing({ pipeline, params }: Listed, all: readonly Listed[]): string {
  const others = all.filter((other) => other.pipeline === pipeline);
  return Object.entries(params)
    .filter(([name, value]) =>
      others.some((other) => name in other.params && String(other.params[name]) !== String(value)),
    )
    .map(([name, value]) => `${name}=${String(value)}`)
    .join(' ');
}

function runLines(shown: readonly Listed[], total: number, root: string): string[] {
  if (total === 0) return [`There is no run in ${root}.`];
  const rows = shown.map((each) => {
    const { run, pipeline, status, seconds, headline, error } = each;
    const figure = headline ? `${headline.of} ${headline.metric} ${formatFigure(headline.value)}` : '';
    const caveats = caveatText(headline ?? {});
    const outcome = error && status === 'failed' ? error.code : `${figure}${caveats && ` (${caveats})`}`;
    return [
      run,
      pipeline ?? '',
      status,
      seconds === null ? '' : formatSeconds(seconds),
      outcome,
      distinguishing(each, shown),
    ];
  });
  const more = total - shown.length;
  return [
    ...textTable([['run', 'pipeline', 'status', 'time', 'result', ''], ...rows]),
    ...(more > 0 ? [`${counted(more, 'older run')} not shown: raise --limit.`] : []),
  ];
}

async function showRuns(pipeline: string | undefined, flags: Flags): Promise<void> {
  redirectConsole();
  const root = await openRoot(flags);
  const all = await listRuns(root);
  const names = [...new Set(all.flatMap((run) => run.pipeline ?? []))];
  if (pipeline !== undefined && names.length > 0 && !names.includes(pipeline)) {
    throw new UsageError(`No pipeline named '${pipeline}' has run in ${root.uri}.\n${suggest(pipeline, names)}`);
  }
  const chosen = all.filter((run) => pipeline === undefined || run.pipeline === pipeline);
  const runs = await inBatches(chosen.slice(0, flags.limit), (run) => describe(root, run));
  const total = chosen.length;
  print(flags.json, { format: 1, root: root.uri, total, runs }, () => runLines(runs, total, root.uri));
}

export const runsCommand = new Command('runs')
  .description('list the runs in a root, the newest first')
  .argument('[pipeline]', "only this pipeline's, by its name")
  .option('--json', 'print them as JSON')
  .option('--limit <count>', 'how many to show', countFrom(1), 20)
  .addOption(rootOption())
  .addOption(targetOption())
  .addHelpText('after', '\nExample:\n  recloom runs music --limit 5')
  .action(showRuns);
