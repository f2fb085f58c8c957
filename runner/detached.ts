/** Runs on a cluster that no process is following: not yet, not any more, or never. */
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ClusterError } from '../cluster/cluster-error.js';
import type { Detachable, Launcher, PlannedCall } from '../cluster/launchers/launcher.js';
import type { SubmissionRecord } from '../cluster/launchers/remote/submission-record.js';
import { compile } from '../compiler/compile.js';
import type { Pipeline } from '../dsl/pipeline.js';
import type { Report } from '../report/types.js';
import { emptyReport } from './build-report.js';
import { finish, listenerOf, settle, type RunObserver } from './lifecycle.js';
import { readReport, saveReport } from './save-report.js';
import { absoluteRoot, newRunId, runFolder } from './root.js';
import { type OwnOptions, submissionOf } from './run.js';

type OnCluster = OwnOptions & { readonly on: Launcher };

export function detachable({ detachable, label }: Launcher): Detachable<unknown> {
  if (detachable) return detachable;
  throw new ClusterError('invalid-target', `This needs a cluster, not ${label}.`, 'Name one with --on.');
}

/** What a run would stage and send. It calls nothing. */
export async function dryRun(pipeline: Pipeline, options: OnCluster): Promise<PlannedCall[]> {
  const cluster = detachable(options.on);
  const job = compile(pipeline, options);
  const folder = await mkdtemp(join(tmpdir(), 'recloom-'));
  try {
    return await cluster.dryRun(await submissionOf(job, newRunId(), options, folder));
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** Submits a run and leaves it running. Gives the report as it stands, which holds the run's id. */
export async function detach(pipeline: Pipeline, options: OnCluster): Promise<Report> {
  const { on: launcher, signal } = options;
  detachable(launcher);
  const blank = emptyReport(pipeline.name, newRunId(), options.command);
  const folder = runFolder(absoluteRoot(options.root), blank.run);
  return settle(blank, { ...options, folder }, async (warnings) => {
    const submission = await submissionOf(compile(pipeline, options), blank.run, { ...options, warnings }, folder);
    const handle = await launcher.start(submission);
    if (!signal?.aborted) return saveReport({ ...blank, warnings }, { folder, jsonOnly: true });
    return finish(launcher, handle, { ...options, blank, warnings, folder });
  });
}

/** Follows a run from its first event, as `run` would have. With an aborted signal, it cancels the run. */
export async function attach(
  record: SubmissionRecord,
  launcher: Launcher,
  observer: RunObserver = {},
): Promise<Report> {
  const { folder } = record;
  const earlier = await readReport(join(folder, 'report.json'));
  const blank = {
    ...emptyReport(record.pipeline, record.run, earlier?.command),
    started: record.created,
    seconds: earlier?.seconds ?? 0,
  };
  return settle(blank, { ...observer, folder, record }, async (warnings) => {
    const handle = await detachable(launcher).resume(record, listenerOf({ ...observer, warnings }));
    return finish(launcher, handle, { ...observer, blank, warnings, folder, record });
  });
}
