import { assertKind, isKind } from './kinds.js';
import type { EvaluationNode } from './nodes.js';
import { CUT, NODE, PREPARATIONS, PREPROCESSING, REPORT_ENTRY, type TYPES } from './hidden.js';
import type { Interaction } from './interactions.js';
import { type Model, trainingOf } from './model.js';
import { node } from './node.js';
import { type Metric, type Protocol, protocolOf } from './protocol.js';
import {
  type ErrorMetric,
  evaluateRegressors,
  type OnTable,
  type RegressionEvaluation,
  type Regressors,
  type SplitFor,
} from './regression.js';
import type { Split } from './split.js';
import type { ReportEntry } from './result.js';

export interface Evaluation<Models = unknown, M extends Metric = Metric> {
  readonly [NODE]: EvaluationNode;
  readonly [REPORT_ENTRY]: ReportEntry<'evaluation'>;
  readonly [TYPES]?: [Models, M];
}

interface EvaluateOptions<Row extends Interaction, M extends Metric> extends Protocol {
  readonly split: Split<Row, 'test'>;
  readonly metrics: readonly M[];
}

/** Fits each regressor on train + validation, and scores it on the test rows, beside predicting the mean. */
export function evaluate<Models extends Regressors, M extends ErrorMetric>(
  models: Models,
  options: { readonly split: SplitFor<Models[keyof Models], 'test'>; readonly metrics: readonly M[] },
): RegressionEvaluation<Models, M>;
/** Fits each model on train + validation, scores all on the same test users, and compares them in pairs. */
export function evaluate<Models extends Readonly<Record<string, Model>>, Row extends Interaction, M extends Metric>(
  models: Models,
  options: EvaluateOptions<Row, M>,
): Evaluation<Models, M>;
export function evaluate(models: object, options: object): object {
  return Object.values(models).some((model) => isKind(model, 'regressor'))
    ? evaluateRegressors(models as Regressors, options as OnTable)
    : evaluateRecommenders(models as Record<string, Model>, options as EvaluateOptions<Interaction, Metric>);
}

function evaluateRecommenders(
  models: Readonly<Record<string, Model>>,
  options: EvaluateOptions<Interaction, Metric>,
): Evaluation {
  const { split, metrics, ...protocol } = options;
  assertKind('evaluate: split', split, 'split');
  for (const model of Object.values(models)) assertKind('evaluate: each entry of { name: model }', model, 'model');
  const { refit, test } = split[CUT];
  const { prepared, ...holdout } = split[PREPROCESSING].round(refit, test ?? refit);
  const entries = Object.entries(models).map(
    ([name, model]) => [name, { model: model[NODE], training: trainingOf(prepared, model[PREPARATIONS]) }] as const,
  );
  return Object.freeze({
    [REPORT_ENTRY]: { kind: 'evaluation' as const, names: Object.keys(models), metrics: [metrics].flat() },
    [NODE]: node('evaluation', {
      models: Object.fromEntries(entries),
      holdout: test && holdout,
      metrics,
      protocol: protocolOf(protocol),
    }),
  });
}
