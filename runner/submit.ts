/** A run's first step: write the job into the run's folder, and start it. */
import type { Submission } from '../cluster/launchers/launcher.js';
import type { CompiledJob } from '../compiler/compile.js';
import type { RunContext } from './context.js';
import { writeJob } from './job-files.js';

export interface JobFlags {
  readonly force?: readonly string[];
  /** Has the job write its plan to this file instead of running. */
  readonly planFile?: string;
}

export async function writeSubmission(context: RunContext, job: CompiledJob, flags: JobFlags): Promise<Submission> {
  const { initial, folder, root, notify, warn, signal } = context;
  const { name, extras, paths } = job;
  signal?.throwIfAborted();
  await writeJob(job, folder);
  const args = (flags.force ?? []).map((stage) => `--force=${stage}`);
  if (flags.planFile !== undefined) args.push(`--plan=${flags.planFile}`);
  return { run: initial.run, name, folder, root, args, extras, paths, notify, warn, signal };
}

/** Returns the launcher's handle for the job. */
export async function submit(context: RunContext, job: CompiledJob, flags: JobFlags): Promise<unknown> {
  return context.launcher.start(await writeSubmission(context, job, flags));
}
