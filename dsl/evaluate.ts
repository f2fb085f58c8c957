import { demand } from './demand.js';
import type { EvaluationNode } from './graph.js';
import type { Interaction } from './interactions.js';
import { type Model, trainingOf } from './model.js';
import { node } from './node.js';
import { type Metric, type Protocol, protocolOf } from './protocol.js';
import type { Split } from './split.js';

export interface Evaluation<Models = unknown, M extends Metric = Metric> {
  readonly node: EvaluationNode;
  /** Carries the models and the metrics' names for the report's type. It has no value. */
  readonly types?: [Models, M];
}

/** Fits each model on train + validation, scores all on the same test users, and compares them in pairs. */
export function evaluate<Models extends Readonly<Record<string, Model>>, Row extends Interaction, M extends Metric>(
  models: Models,
  options: { readonly split: Split<Row, 'test'>; readonly metrics: readonly M[] } & Protocol,
): Evaluation<Models, M> {
  const { split, metrics, ...protocol } = options;
  demand('evaluate: split', split, 'split');
  for (const model of Object.values(models)) demand('evaluate: each entry of { name: model }', model, 'model');
  const { refit, test } = split.cut;
  const { prepared, ...holdout } = split.treatment.round(refit, test ?? refit);
  const entries = Object.entries(models).map(
    ([name, model]) => [name, { model: model.node, training: trainingOf(prepared, model.preparations) }] as const,
  );
  return Object.freeze({
    node: node('evaluation', {
      models: Object.fromEntries(entries),
      holdout: test && holdout,
      metrics,
      protocol: protocolOf(protocol),
    }),
  });
}
