/** Runs on a cluster that no process is following: not yet, not any more, or never. */
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ClusterError } from '../cluster/cluster-error.js';
import type { Detachable, Launcher, PlannedCall } from '../cluster/launchers/launcher.js';
import type { Ticket } from '../cluster/launchers/remote/ticket.js';
import { compile } from '../compiler/compile.js';
import type { Pipeline } from '../dsl/pipeline.js';
import type { Report } from '../report/types.js';
import { emptyReport } from './conclude.js';
import { finish, listenerOf, settle, type Watcher } from './finish.js';
import { readReport, record } from './record.js';
import { absoluteRoot, newRunId, runFolder } from './root.js';
import { type OwnOptions, submissionOf } from './run.js';

type OnCluster = OwnOptions & { readonly on: Launcher };

export function detachable({ detachable, label }: Launcher): Detachable<unknown> {
  if (detachable) return detachable;
  throw new ClusterError('invalid-target', `This needs a cluster, not ${label}.`, 'Name one with --on.');
}

/** What a run would stage and send. It calls nothing. */
export async function rehearse(pipeline: Pipeline, options: OnCluster): Promise<PlannedCall[]> {
  const cluster = detachable(options.on);
  const job = compile(pipeline, options);
  const folder = await mkdtemp(join(tmpdir(), 'recloom-'));
  try {
    return await cluster.rehearse(await submissionOf(job, newRunId(), options, folder));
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
    if (!signal?.aborted) return record({ ...blank, warnings }, { folder, jsonOnly: true });
    return finish(launcher, handle, { ...options, blank, warnings, folder });
  });
}

/** Follows a run from its first event, as `run` would have. With an aborted signal, it cancels the run. */
export async function attach(ticket: Ticket, launcher: Launcher, watcher: Watcher = {}): Promise<Report> {
  const { folder } = ticket;
  const earlier = await readReport(join(folder, 'report.json'));
  const blank = {
    ...emptyReport(ticket.pipeline, ticket.run, earlier?.command),
    started: ticket.created,
    seconds: earlier?.seconds ?? 0,
  };
  return settle(blank, { ...watcher, folder, ticket }, async (warnings) => {
    const handle = await detachable(launcher).resume(ticket, listenerOf({ ...watcher, warnings }));
    return finish(launcher, handle, { ...watcher, blank, warnings, folder, ticket });
  });
}
