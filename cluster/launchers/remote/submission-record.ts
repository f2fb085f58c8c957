/** The local record of a run on a cluster. It is saved before each call that creates anything. */
import { readdir } from 'node:fs/promises';
import { z } from 'zod';
import { cacheFolder } from '../../../shared/environment.js';
import { parseJsonAs } from '../../../shared/json.js';
import { ClusterError } from '../../cluster-error.js';
import { fileStore } from '../../stores/file.js';

export const causeSchema = z.object({ code: z.string(), message: z.string(), fix: z.string().optional() });

const recordSchema = z.object({
  format: z.literal(1),
  run: z.string(),
  pipeline: z.string(),
  /** The launcher's label. */
  target: z.string(),
  created: z.iso.datetime(),
  /** The run's folder on this machine. */
  folder: z.string(),
  outbox: z.string(),
  /** The staged launch.py, its one argument, and the staged script that sets up a new cluster's Python. */
  script: z.string(),
  settings: z.string(),
  bootstrap: z.string().optional(),
  properties: z.record(z.string(), z.string()),
  /** The ids that the platform has returned so far, and whether the last create call was answered. */
  ids: z.record(z.string(), z.string()),
  submitted: z.boolean(),
  ending: z
    .object({ status: z.enum(['succeeded', 'failed', 'cancelled']), cause: causeSchema.optional(), log: z.string() })
    .optional(),
});

export type SubmissionRecord = Readonly<z.infer<typeof recordSchema>>;

/** The name of a run's cluster, job, step, batch and requests. It meets the naming rules of each. */
export function resourceName({ run }: SubmissionRecord): string {
  return `recloom-${run}`;
}

export function submissionPath(run: string): string {
  return cacheFolder('tickets', `${run}.json`);
}

export async function saveSubmission(record: SubmissionRecord): Promise<void> {
  await fileStore.write(submissionPath(record.run), `${JSON.stringify(record, null, 2)}\n`);
}

/** Loads a run's record; by default that of the newest run. */
export async function loadSubmission(run?: string): Promise<SubmissionRecord> {
  const names = await readdir(cacheFolder('tickets')).catch(() => []);
  const runs = names.filter((name) => name.endsWith('.json')).map((name) => name.slice(0, -'.json'.length));
  const newest = runs.sort().at(-1);
  const chosen = run ?? newest;
  if (chosen === undefined || !runs.includes(chosen)) {
    const message = `No run ${run === undefined ? '' : `'${run}' `}was started on a cluster from this machine.`;
    throw new ClusterError('invalid-run', message, newest && `The newest is ${newest}.`);
  }
  const record = parseJsonAs(recordSchema, await fileStore.read(submissionPath(chosen)));
  if (record) return record;
  throw new ClusterError('invalid-run', `${submissionPath(chosen)} is damaged, or from a newer version of recloom.`);
}
