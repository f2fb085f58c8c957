/** Outlines of searches, evaluations and indexes. Times are left out, as is whether work was reused. */
import { trialCaveats } from '../caveats.js';
import { formatParams } from '../format.js';
import type { RegressionEvaluationResult, RegressionSearchResult } from '../regression.js';
import type {
  AnyParams,
  Estimates,
  EvaluationResult,
  IndexesResult,
  ProtocolReport,
  ScoredTrial,
  SearchResult,
} from '../results.js';
import { branch, each, fact, fields, figure, type Outline } from './outline.js';

export type AnySearch = SearchResult | RegressionSearchResult;

function metrics(estimates: Estimates<string>): Outline {
  return each(estimates, ({ value }) => figure(value));
}

export function protocol(held: ProtocolReport): Outline {
  return fields({
    excludeSeen: fact(held.excludeSeen),
    relevantFrom: fact(held.relevantFrom),
    candidates: fact(held.candidates),
    merge: fact(held.merge),
    users: figure(held.users),
    coldUsers: figure(held.coldUsers),
    pairs: figure(held.pairs),
    coldPairs: figure(held.coldPairs),
    sharedPairs: figure(held.sharedPairs),
    nonPositivePairs: figure(held.nonPositivePairs ?? 0),
  });
}

function setting(result: AnySearch | EvaluationResult | RegressionEvaluationResult): Record<string, Outline> {
  if ('protocol' in result) return { protocol: protocol(result.protocol) };
  const mean = fields({ prediction: figure(result.mean.prediction), metrics: metrics(result.mean.metrics) });
  return { target: fact(result.target), rows: figure(result.rows), mean };
}

function scored(trial: ScoredTrial, more: Record<string, Outline> = {}): Outline {
  const measured = metrics(trial.metrics);
  const own = { engine: fact(trial.engine), metrics: measured, droppedPairs: figure(trial.droppedPairs) };
  return { ...fields({ ...more, ...own }, measured.value), caveats: trial.caveats };
}

/** In the order of the names. */
function only(params: AnyParams, names: readonly string[]): AnyParams {
  return Object.fromEntries(names.filter((name) => Object.hasOwn(params, name)).map((name) => [name, params[name]]));
}

function trials(result: AnySearch, varied: readonly string[]): Outline {
  const named = new Map<string, Outline>();
  for (const [index, trial] of result.trials.entries()) {
    const label = formatParams(only(trial.params, varied)) || 'the one trial';
    let name = label;
    for (let count = 2; named.has(name); count++) name = `${label} (${count})`;
    named.set(
      name,
      trial.status === 'failed'
        ? fact(`failed: ${trial.error.code}`)
        : scored({ ...trial, ...trialCaveats(result, index) }),
    );
  }
  return branch(named);
}

/** Trials are matched by the parameters that either search varied. A change in any other is told once, for all. */
export function search(result: AnySearch, other: AnySearch): Record<string, Outline> {
  const varied = [...new Set([...result.varied, ...other.varied])].sort();
  const { best } = result;
  const fixed = Object.keys(best.params).filter((name) => !varied.includes(name));
  return {
    select: fact(result.select),
    ...(result.kind === 'search' && { folds: fact(result.folds) }),
    ...setting(result),
    fixed: each(only(best.params, fixed), fact),
    best: {
      ...fields({ params: each(only(best.params, varied), fact), metrics: metrics(best.metrics) }),
      ...trialCaveats(result, best.trial),
    },
    trials: trials(result, varied),
  };
}

export function evaluation(result: EvaluationResult): Record<string, Outline> {
  const models = each(result.models, (model) => ({
    ...scored(model, { params: each(model.params, fact) }),
    details: [model.metrics, model.byUserActivity, model.byItemPopularity],
  }));
  return { ...setting(result), models };
}

export function regressionEvaluation(result: RegressionEvaluationResult): Record<string, Outline> {
  const models = each(result.models, (model) =>
    scored(model, { params: each(model.params, fact), importance: metrics(model.importance) }),
  );
  return { ...setting(result), models };
}

export function indexes(result: IndexesResult): Record<string, Outline | undefined> {
  return {
    k: fact(result.k),
    users: figure(result.users),
    items: figure(result.items),
    protocol: result.protocol ? protocol(result.protocol) : undefined,
    exact: fields({ metrics: metrics(result.exact.metrics) }),
    indexes: each(result.indexes, (index) =>
      fields({
        params: each(index.params, fact),
        bytes: figure(index.bytes),
        overlap: figure(index.overlap),
        metrics: metrics(index.metrics),
      }),
    ),
  };
}
