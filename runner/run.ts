import type { Launcher } from '../cluster/launchers/launcher.js';
import { compile } from '../compiler/compile.js';
import type { Params, Pipeline, Results } from '../dsl/pipeline.js';
import type { Report, ResultsOf } from '../report/types.js';
import type { RunSettings } from './context.js';
import type { RunEvent } from './events.js';
import { asOwner } from './history/owner-process.js';
import { followToEnd, newRun, runSteps } from './lifecycle.js';
import { submit } from './submit.js';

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

/** Runs whatever of a pipeline is not stored yet. A run that fails or is cancelled rejects with a `RunError`. */
export function run<R extends Results, P extends Params>(
  pipeline: Pipeline<R, P>,
  options: RunOptions<NoInfer<P>> = {},
): Promise<Report<ResultsOf<R>>> {
  return runPipeline(pipeline, options);
}

/** As `run`, with the settings that only the command and the testing kit give. */
export async function runPipeline<R extends Results, P extends Params>(
  pipeline: Pipeline<R, P>,
  options: RunOptions<NoInfer<P>> & RunSettings,
): Promise<Report<ResultsOf<R>>> {
  const context = newRun(pipeline.name, options);
  const report = await runSteps(context, async () => {
    const job = compile(pipeline, options);
    context.signal?.throwIfAborted();
    return asOwner(context.folder, async () => followToEnd(context, await submit(context, job, options)));
  });
  return report as Report<ResultsOf<R>>;
}
