import { join } from 'node:path';
import type { Launcher } from '../cluster/launchers/launcher.js';
import { local } from '../cluster/launchers/local.js';
import { fileStore } from '../cluster/stores/file.js';
import { compile, type CompiledJob } from '../compiler/compile.js';
import type { Params, Pipeline, Results } from '../dsl/pipeline.js';
import { reportSchema } from '../report/schema.js';
import type { Report, ResultsOf } from '../report/types.js';
import { conclude, concludeAfter, emptyReport } from './conclude.js';
import type { RunEvent } from './events.js';
import { follow } from './follow.js';
import { writeJob } from './job-files.js';
import { absoluteRoot, newRunId, runFolder } from './root.js';
import { RunError } from './run-error.js';

export interface RunOptions<P extends Params = Params> {
  /** By default, `local()`. */
  readonly on?: Launcher;
  /** Where stages, models and reports are stored. By default `.recloom` in the working directory. */
  readonly root?: string;
  /** Values for the pipeline's parameters. */
  readonly params?: Partial<P>;
  /** Stages to run again even though they are stored, together with all that come from them. */
  readonly force?: readonly string[];
  /** Cancels the run. What has finished stays stored. */
  readonly signal?: AbortSignal;
  readonly onEvent?: (event: RunEvent) => void;
}

async function execute(job: CompiledJob, blank: Report, options: Omit<RunOptions, 'params'>): Promise<Report> {
  const { on: launcher = local(), force = [], signal, onEvent } = options;
  const root = absoluteRoot(options.root);
  const folder = runFolder(root, blank.run);
  signal?.throwIfAborted();
  await writeJob(job, folder);

  const handle = await launcher.start({
    run: blank.run,
    name: job.name,
    folder,
    root,
    args: force.map((stage) => `--force=${stage}`),
    extras: job.extras,
    notify: (message) => onEvent?.({ event: 'status', message }),
    signal,
  });
  let running: string | undefined;
  const { ending, finished } = await follow(launcher, handle, {
    signal,
    onEvent(event) {
      if (event.event === 'stageStarted') running = event.stage;
      onEvent?.(event);
    },
  });

  const written = await launcher.collect(handle, 'report.json');
  const parsed = written ? reportSchema.parse(JSON.parse(new TextDecoder().decode(written))) : blank;
  const report = conclude(parsed, ending, finished, running);
  await fileStore.write(join(folder, 'report.json'), `${JSON.stringify(report, null, 2)}\n`);
  return report;
}

/** Runs whatever of a pipeline is not stored yet. A run that fails or is cancelled rejects with a `RunError`. */
export async function run<R extends Results, P extends Params>(
  pipeline: Pipeline<R, P>,
  options: RunOptions<NoInfer<P>> = {},
): Promise<Report<ResultsOf<R>>> {
  const blank = emptyReport(pipeline.name, newRunId());
  let report: Report;
  try {
    report = await execute(compile(pipeline, options), blank, options);
  } catch (cause) {
    const failed = concludeAfter(cause, blank, options.signal);
    throw failed?.error ? new RunError({ ...failed, error: failed.error }, { cause }) : cause;
  }
  if (report.error) throw new RunError({ ...report, error: report.error });
  return report as Report<ResultsOf<R>>;
}
