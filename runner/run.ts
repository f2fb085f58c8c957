import type { Launcher, Submission } from '../cluster/launchers/launcher.js';
import { local } from '../cluster/launchers/local.js';
import { compile, type CompiledJob } from '../compiler/compile.js';
import type { Params, Pipeline, Results } from '../dsl/pipeline.js';
import type { Report, ResultsOf, Warning } from '../report/types.js';
import { emptyReport } from './build-report.js';
import type { RunEvent } from './events.js';
import { finish, listenerOf, settle } from './lifecycle.js';
import { asOwner } from './history/owner-process.js';
import { writeJob } from './job-files.js';
import type { Recording } from './save-report.js';
import { absoluteRoot, newRunId, runFolder } from './root.js';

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

/** Writes a job into its folder, ready for a launcher. */
export async function submissionOf(
  job: CompiledJob,
  run: string,
  options: Omit<RunOptions, 'params'> & { readonly warnings?: Warning[] },
  folder: string,
): Promise<Submission> {
  const { name, extras, paths } = job;
  options.signal?.throwIfAborted();
  await writeJob(job, folder);
  const args = (options.force ?? []).map((stage) => `--force=${stage}`);
  return { run, name, folder, root: absoluteRoot(options.root), args, extras, paths, ...listenerOf(options) };
}

/** What the command and the testing kit may set, beyond what `run` takes. */
export type OwnOptions<P extends Params = Params> = RunOptions<P> &
  Pick<Report, 'command'> &
  Pick<Recording, 'jsonOnly'>;

/** Runs whatever of a pipeline is not stored yet. A run that fails or is cancelled rejects with a `RunError`. */
export function run<R extends Results, P extends Params>(
  pipeline: Pipeline<R, P>,
  options: RunOptions<NoInfer<P>> = {},
): Promise<Report<ResultsOf<R>>> {
  return runPipeline(pipeline, options);
}

export async function runPipeline<R extends Results, P extends Params>(
  pipeline: Pipeline<R, P>,
  options: OwnOptions<NoInfer<P>>,
): Promise<Report<ResultsOf<R>>> {
  const { on: launcher = local() } = options;
  const blank = emptyReport(pipeline.name, newRunId(), options.command);
  const folder = runFolder(absoluteRoot(options.root), blank.run);
  const report = await settle(blank, { ...options, folder }, async (warnings) => {
    const job = compile(pipeline, options);
    options.signal?.throwIfAborted();
    return asOwner(folder, async () => {
      const submission = await submissionOf(job, blank.run, { ...options, warnings }, folder);
      return finish(launcher, await launcher.start(submission), { ...options, blank, warnings, folder });
    });
  });
  return report as Report<ResultsOf<R>>;
}
