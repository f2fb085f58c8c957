/**
 * Logs a report to MLflow once, however often it is asked to. Each run is created with tags by which it is found again,
 * and stays RUNNING until all of it has arrived, so the server itself tells what is left to do.
 */
import { z } from 'zod';
import type { Report } from '../../report/types.js';
import { digestOf } from '../../shared/digest.js';
import { ignore } from '../../shared/errors.js';
import { UsageError } from '../exit.js';
import { inBatches } from './batches.js';
import type { Mlflow } from './client.js';
import { truncate } from './names.js';
import { type Entry, type PlannedRun, runsOf } from './runs.js';

export interface Exported {
  readonly experimentId: string;
  readonly parentRunId: string;
  /** How many runs, with the parent, this export logged or completed, and how many were there already. */
  readonly logged: number;
  readonly unchanged: number;
}

const EXPORT = 'recloom.export';
const PART = 'recloom.part';
const PARENT = 'mlflow.parentRunId';

const nothing = z.object({});
const created = z.object({ run: z.object({ info: z.object({ run_id: z.string() }) }) });

const storedRun = z.object({
  info: z.object({ run_id: z.string(), status: z.string() }),
  data: z.object({
    tags: z.array(z.object({ key: z.string(), value: z.string().default('') })).default([]),
    // The latest value of each metric.
    metrics: z.array(z.object({ key: z.string(), step: z.coerce.number().default(0) })).default([]),
  }),
});
const page = z.object({ runs: z.array(storedRun).default([]), next_page_token: z.string().default('') });

type StoredRun = z.infer<typeof storedRun>;

function tagOf({ data }: StoredRun, name: string): string | undefined {
  return data.tags.find(({ key }) => key === name)?.value;
}

async function experimentNamed(mlflow: Mlflow, name: string): Promise<string> {
  const id = z.object({ experiment_id: z.string() });
  const reply = z.object({ experiment: id.extend({ lifecycle_stage: z.string() }) });
  const query = new URLSearchParams({ experiment_name: name }).toString();
  const { experiment } =
    (await mlflow(`experiments/get-by-name?${query}`, reply).catch(ignore('mlflow-missing'))) ?? {};
  if (experiment?.lifecycle_stage === 'deleted') {
    throw new UsageError(`The experiment '${name}' has been deleted.\nRestore it, or name another with --experiment.`);
  }
  return (experiment ?? (await mlflow('experiments/create', id, { name }))).experiment_id;
}

async function storedRuns(mlflow: Mlflow, experiment: string, id: string): Promise<Map<string | undefined, StoredRun>> {
  const query = { experiment_ids: [experiment], filter: `tags.\`${EXPORT}\` = '${id}'`, max_results: 100 };
  const found: StoredRun[] = [];
  let token: string | undefined;
  while (token !== '') {
    const { runs, next_page_token: next } = await mlflow('runs/search', page, { ...query, page_token: token });
    found.push(...runs);
    token = next;
  }
  return new Map(found.map((run) => [tagOf(run, PART), run]));
}

/** An id for the export that is safe in a search filter and in a file name. */
export function exportId({ pipeline, run, started }: Report): string {
  return digestOf(JSON.stringify([pipeline, run, started]), 32);
}

export async function exportReport(report: Report, mlflow: Mlflow, experiment: string): Promise<Exported> {
  const experimentId = await experimentNamed(mlflow, experiment);
  const stored = await storedRuns(mlflow, experimentId, exportId(report));
  const started = Date.parse(report.started);
  const marks = {
    [EXPORT]: exportId(report),
    'recloom.format': '1',
    'recloom.pipeline': truncate(report.pipeline, 250),
    'recloom.run': truncate(report.run, 250),
  };

  async function open({ part, name }: PlannedRun, links: readonly Entry[]): Promise<string> {
    const tags = [...Object.entries({ ...marks, [PART]: part }).map(([key, value]) => ({ key, value })), ...links];
    const request = { experiment_id: experimentId, run_name: name, start_time: started, tags };
    return (stored.get(part) ?? (await mlflow('runs/create', created, request)).run).info.run_id;
  }

  async function complete(run: PlannedRun, id: string, links: readonly Entry[]): Promise<void> {
    const steps = new Map(stored.get(run.part)?.data.metrics.map(({ key, step }) => [key, step]));
    const ended = started + Math.round(run.seconds * 1000);
    const metrics = run.metrics
      .filter(({ key, step }) => step > (steps.get(key) ?? -1))
      .map((metric) => ({ ...metric, timestamp: ended }));
    for (const batch of inBatches({ params: run.params, tags: [...run.tags, ...links], metrics })) {
      await mlflow('runs/log-batch', nothing, { run_id: id, ...batch });
    }
    await mlflow('runs/update', nothing, { run_id: id, status: run.status, end_time: ended });
  }

  /** A child whose parent was deleted is incomplete until it is linked to the new parent. */
  function isComplete({ part }: PlannedRun, parentId?: string): boolean {
    const run = stored.get(part);
    return run !== undefined && run.info.status !== 'RUNNING' && tagOf(run, PARENT) === parentId;
  }

  const { parent, children } = runsOf(report);
  const parentRunId = await open(parent, []);
  const links = [{ key: PARENT, value: parentRunId }];
  const left = children.filter((child) => !isComplete(child, parentRunId));
  for (const child of left) await complete(child, await open(child, links), links);
  if (!isComplete(parent)) await complete(parent, parentRunId, []);
  const logged = left.length + (isComplete(parent) ? 0 : 1);
  return { experimentId, parentRunId, logged, unchanged: children.length + 1 - logged };
}
