/** Explains the job's decision on each stage by comparing with the pipeline's last run. */
import { z } from 'zod';
import { maskSecrets } from '../../shared/secrets.js';
import type { StoredRun } from '../history/runs.js';
import { Changes, type Reason } from './changes.js';
import { type Definitions, definitionsSchema } from './definitions.js';

const reasonSchema = z.object({ code: z.string(), message: z.string() });
const decisionSchema = z.object({
  name: z.string(),
  at: z.string(),
  action: z.enum(['run', 'reuse', 'maybe']),
  /** A trial counts as stored when all its folds are. A strategy that learns as it goes may end before the total. */
  trials: z.object({ stored: z.int(), total: z.int() }).nullable(),
  forced: z.boolean(),
  /** Why what is stored cannot be reused. */
  rejection: reasonSchema.nullable(),
  /** How a stage that depends on more than its declared inputs is reused. */
  rule: reasonSchema.nullable(),
  /** The stored stages that it reads and that will run. */
  follows: z.array(z.string()),
  awaits: z.array(z.string()),
});
type StageDecision = z.infer<typeof decisionSchema>;

export const jobPlanSchema = z.object({ definitions: definitionsSchema, stages: z.array(decisionSchema) });

export type PlannedStage = Pick<StageDecision, 'name' | 'at' | 'action' | 'trials'> & {
  readonly reasons: readonly Reason[];
};

export interface ChangedParam {
  readonly name: string;
  readonly before: unknown;
  readonly after: unknown;
}

export interface Earlier extends Pick<StoredRun, 'run' | 'status'> {
  readonly definitions: Definitions;
}

const listed = (names: readonly string[]): string => new Intl.ListFormat('en-GB').format(names);

function withParentsTogether(reasons: readonly Reason[]): Reason[] {
  const code = 'parent-changed';
  const parents = reasons.filter((reason) => reason.code === code).map(({ message }) => message);
  const together = { code, message: `${listed(parents)} ${parents.length === 1 ? 'has' : 'have'} changed` };
  return [...reasons.filter((reason) => reason.code !== code), ...(parents.length > 0 ? [together] : [])];
}

/** Why a stage will run although its definition has not changed. */
function whyNotStored({ name, trials }: StageDecision, now: Definitions, { status, definitions }: Earlier): Reason {
  if (status === 'running') return { code: 'unfinished', message: 'the last run is still under way' };
  if (status !== 'succeeded') return { code: 'unfinished', message: 'the last run ended before this was done' };
  const fits = trials !== null || now.steps.some((step) => step.name === name && step.is.kind === 'Fit');
  if (fits && definitions.workerMemory !== now.workerMemory) {
    return { code: 'memory-changed', message: "the workers' memory has changed, which may have changed the engine" };
  }
  const causes = trials ? 'failed, or have been removed' : 'was not needed before, or has been removed';
  return { code: 'not-stored', message: trials ? `some trials ${causes}` : `it ${causes}` };
}

function reasonsFor(decision: StageDecision, now: Definitions, earlier?: Earlier & { changes: Changes }): Reason[] {
  const { name, action, forced, rejection, rule, follows, awaits } = decision;
  if (action === 'reuse' || rule?.code === 'never-reused') return [];
  if (forced) return [{ code: 'forced', message: 'it is forced' }];
  if (rejection) return [rejection];
  const changes = earlier?.changes.of(name);
  if (action === 'maybe') {
    const own = changes?.filter(({ code }) => code !== 'parent-changed') ?? [];
    const cause = awaits.length > 0 ? `the winner of ${listed(awaits)}` : 'a stage that must be made again first';
    return [...own, { code: 'undecided', message: `it depends on ${cause}` }];
  }
  if (!earlier || !changes) return [{ code: 'new', message: 'it is new' }];
  if (changes.length > 0) return withParentsTogether(changes);
  if (follows.length === 0 || earlier.status !== 'succeeded') return [whyNotStored(decision, now, earlier)];
  return [{ code: 'parent-rebuilt', message: `${listed(follows)} will be made again` }];
}

export function explain(
  { definitions, stages }: z.infer<typeof jobPlanSchema>,
  last: Earlier | undefined,
): { changedParams: ChangedParam[]; stages: PlannedStage[] } {
  const earlier = last && { ...last, changes: new Changes(last.definitions, definitions) };
  // Parents first, so that a long chain of views needs no deep recursion.
  for (const { name } of definitions.steps) earlier?.changes.of(name);
  const then = last?.definitions.params ?? definitions.params;
  const [before, after] = [maskSecrets(then), maskSecrets(definitions.params)];
  const changedParams = Object.entries(definitions.params)
    .filter(([name, value]) => JSON.stringify(then[name]) !== JSON.stringify(value))
    .map(([name]) => ({ name, before: before[name] ?? null, after: after[name] }));
  const planned = stages.map((decision) => {
    const { name, at, action, trials, rule } = decision;
    const reasons = [...reasonsFor(decision, definitions, earlier), ...(rule ? [rule] : [])];
    return { name, at, action, trials, reasons };
  });
  return { changedParams, stages: planned };
}
