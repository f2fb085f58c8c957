/** What a run would do. The job itself decides, as it would in the run, and writes nothing to the root. */
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Launcher } from '../../cluster/launchers/launcher.js';
import { local } from '../../cluster/launchers/local.js';
import { compile } from '../../compiler/compile.js';
import type { Pipeline } from '../../dsl/pipeline.js';
import { listRuns, readFrom } from '../history/runs.js';
import type { StoredRoot } from '../history/stored-root.js';
import { followToEnd, newRun, runSteps } from '../lifecycle.js';
import type { RunOptions } from '../run.js';
import { submit } from '../submit.js';
import { definitionsSchema } from './definitions.js';
import { type ChangedParam, type Earlier, explain, jobPlanSchema, type PlannedStage } from './explain.js';

export interface Plan {
  readonly format: 1;
  readonly pipeline: string;
  readonly root: string;
  /** The run with which it was compared. */
  readonly since: string | null;
  readonly changedParams: readonly ChangedParam[];
  readonly stages: readonly PlannedStage[];
}

type PlanOptions = Omit<RunOptions, 'on' | 'root'> & { readonly on: Launcher };

async function lastRun(root: StoredRoot, pipeline: string): Promise<Earlier | undefined> {
  for (const { run, status, files } of (await listRuns(root)).filter((each) => each.pipeline === pipeline)) {
    const definitions = await readFrom(root, files, 'definitions.json', definitionsSchema);
    if (definitions) return { run, status, definitions };
  }
  return undefined;
}

export async function plan(pipeline: Pipeline, root: StoredRoot, options: PlanOptions): Promise<Plan> {
  const job = compile(pipeline, options);
  const last = await lastRun(root, pipeline.name);
  // A cluster is slow and costly to start, so the plan runs locally against the cluster's root.
  const on = options.on.detachable ? local({ storage: options.on.storage }) : options.on;
  const folder = await mkdtemp(join(tmpdir(), 'recloom-plan-'));
  const planFile = join(folder, 'plan.json');
  const context = newRun(pipeline.name, { ...options, on, root: root.uri, jsonOnly: true }, folder);

  // After a failure the folder stays, for its log.
  await runSteps(context, async () => followToEnd(context, await submit(context, job, { ...options, planFile })));
  const jobPlan = jobPlanSchema.parse(JSON.parse(await readFile(planFile, 'utf8')));
  await rm(folder, { recursive: true });
  return { format: 1, pipeline: pipeline.name, root: root.uri, since: last?.run ?? null, ...explain(jobPlan, last) };
}
