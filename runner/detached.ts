/** Cluster runs that this process does not follow from start to end: dry runs, detached runs and attaching. */
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Detachable, Launcher, PlannedCall } from '../cluster/launchers/launcher.js';
import type { SubmissionRecord } from '../cluster/launchers/remote/submission-record.js';
import { compile } from '../compiler/compile.js';
import type { Pipeline } from '../dsl/pipeline.js';
import type { Report } from '../report/types.js';
import { RecloomError } from '../shared/errors.js';
import { emptyReport } from './build-report.js';
import { RunContext, type RunObserver, type RunSettings } from './context.js';
import { followToEnd, newRun, runSteps } from './lifecycle.js';
import type { RunOptions } from './run.js';
import { readReport, saveReport } from './save-report.js';
import { submit, writeSubmission } from './submit.js';

type OnCluster = RunOptions & RunSettings & { readonly on: Launcher };

export function detachable({ detachable, label }: Launcher): Detachable<unknown> {
  if (detachable) return detachable;
  throw new RecloomError('invalid-target', `This needs a cluster, not ${label}.`, 'Name one with --on.');
}

/** The files and requests that a run would send. Nothing is sent. */
export async function dryRun(pipeline: Pipeline, options: OnCluster): Promise<PlannedCall[]> {
  const cluster = detachable(options.on);
  const job = compile(pipeline, options);
  const folder = await mkdtemp(join(tmpdir(), 'recloom-'));
  try {
    return await cluster.dryRun(await writeSubmission(newRun(pipeline.name, options, folder), job, options));
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** Submits a run and leaves it running. Returns its initial report, which holds the run's id. */
export async function detach(pipeline: Pipeline, options: OnCluster): Promise<Report> {
  detachable(options.on);
  const context = newRun(pipeline.name, options);
  return runSteps(context, async () => {
    const handle = await submit(context, compile(pipeline, options), options);
    if (context.signal?.aborted) return followToEnd(context, handle);
    const { folder, initial, warnings } = context;
    return saveReport({ folder, settings: { jsonOnly: true } }, { ...initial, warnings });
  });
}

/** Follows a run from its first event, as `run` would have. With an aborted signal, it cancels the run. */
export async function attach(record: SubmissionRecord, on: Launcher, observer: RunObserver = {}): Promise<Report> {
  const { command, seconds = 0 } = (await readReport(join(record.folder, 'report.json'))) ?? {};
  const initial = { ...emptyReport(record.pipeline, record.run, command), started: record.created, seconds };
  const context = new RunContext(initial, { ...observer, on }, record.folder, record);
  return runSteps(context, async () => followToEnd(context, await detachable(on).resume(record, context)));
}
