import { mkdir } from 'node:fs/promises';
import { Command } from 'commander';
import { cacheFolder, envVar } from '../shared/environment.js';
import { withLock } from '../shared/lock.js';
import { serverAddress } from '../cluster/stores/settings.js';
import { counted } from '../report/format.js';
import { UsageError } from './exit.js';
import { print } from './print.js';
import { findRootOption, findRun } from './report/find-run.js';

interface Flags {
  readonly to?: string;
  readonly experiment?: string;
  readonly root?: string;
  readonly json?: true;
}

function addressOf(to: string | undefined): string {
  const given = to ?? envVar('MLFLOW_TRACKING_URI');
  if (given !== undefined) return serverAddress(given, to === undefined ? 'MLFLOW_TRACKING_URI' : '--to');
  throw new UsageError('No MLflow server is named.\nGive its address with --to, or in MLFLOW_TRACKING_URI.');
}

async function logRun(run: string, flags: Flags): Promise<void> {
  const address = addressOf(flags.to);
  const { report } = await findRun(run, flags.root);
  if (report.status === 'running') {
    throw new UsageError(
      `Run ${report.run} has not ended.\nWait for it, or attach to it on its cluster. If it has died, run it again.`,
    );
  }
  const experiment = flags.experiment ?? envVar('MLFLOW_EXPERIMENT_NAME') ?? report.pipeline;
  if (experiment === '') throw new UsageError('--experiment needs a name.');

  const { mlflowAt } = await import('./mlflow/client.js');
  const { exportId, exportReport } = await import('./mlflow/export.js');
  const notify = (): unknown => process.stderr.write('Waiting for another export of this run\n');
  await mkdir(cacheFolder(), { recursive: true });
  const exported = await withLock(cacheFolder(`mlflow-${exportId(report)}.lock`), { notify }, () =>
    exportReport(report, mlflowAt(address), experiment),
  );

  const { experimentId, parentRunId, logged, unchanged } = exported;
  const url = `${address}/#/experiments/${experimentId}/runs/${parentRunId}`;
  const whole = { format: 1, run: report.run, experiment, ...exported, url };
  print(flags.json, whole, () => [
    `Run ${report.run} is in '${experiment}': ${counted(logged, 'MLflow run')} logged, ${unchanged} there already.`,
    url,
  ]);
}

export const mlflowCommand = new Command('mlflow')
  .description("log a run's trials and evaluations to an MLflow server")
  .argument('<run>', "a run's id, its folder or its report.json, or latest")
  .option('--to <url>', "the tracking server's address (default: MLFLOW_TRACKING_URI)")
  .option('--experiment <name>', "made if need be (default: MLFLOW_EXPERIMENT_NAME, else the pipeline's name)")
  .addOption(findRootOption())
  .option('--json', 'print what was logged, and where, as JSON')
  .addHelpText(
    'after',
    '\nExample:\n  recloom mlflow 20260114-093000-4f2a9c --to https://mlflow.example.com --experiment music',
  )
  .action(logRun);
