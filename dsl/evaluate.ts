import { type KIND, NODE, REPORT_ENTRY, type TYPES } from './hidden.js';
import type { Interaction } from './interactions.js';
import { isKind } from './kinds.js';
import type { Model } from './model.js';
import { modelsOnSplit } from './models-on-split.js';
import type { StageNode } from './nodes.js';
import type { Metric, Protocol } from './protocol.js';
import type { Regressor } from './random-forest.js';
import {
  type ErrorMetric,
  evaluateRegressors,
  type OnTable,
  type RegressionEvaluation,
  type Regressors,
  type SplitFor,
} from './regression.js';
import type { ReportEntry } from './result.js';
import type { Split } from './split.js';
import { declareStage } from './stage.js';

export interface Evaluation<Models = unknown, M extends Metric = Metric> {
  readonly [NODE]: StageNode;
  readonly [REPORT_ENTRY]: ReportEntry<'evaluation'>;
  readonly [TYPES]?: [Models, M];
}

export interface EvaluateOptions<Row extends Interaction, M extends Metric> extends Protocol {
  readonly split: Split<Row, 'test'>;
  /** Such as `['ndcg@10', 'recall@100']`. */
  readonly metrics: readonly M[];
}

/**
 * Fits each model on train + validation, scores all on the same test users, and compares them in pairs. Regressors are
 * scored on the test rows, beside predicting the mean.
 *
 * @example evaluate({ als: search.best, popular: popularity() }, { split, metrics: ['ndcg@10'] })
 */
export function evaluate<
  Models extends Readonly<Record<string, Model>> | Regressors,
  Row extends Interaction,
  M extends Metric,
  Kind extends 'model' | 'regressor' = 'model',
>(
  models: Models & Readonly<Record<string, { readonly [KIND]: Kind }>>,
  options: [Kind] extends ['regressor']
    ? NoInfer<{
        readonly split: SplitFor<Extract<Models[keyof Models], Regressor>, 'test'>;
        readonly metrics: readonly ErrorMetric[];
      }>
    : EvaluateOptions<Row, M>,
): [Kind] extends ['regressor']
  ? RegressionEvaluation<Extract<Models, Regressors>, M & ErrorMetric>
  : Evaluation<Models, M>;
export function evaluate(models: object, options: object): object {
  return Object.values(models).some((model) => isKind(model, 'regressor'))
    ? evaluateRegressors(models as Regressors, options as OnTable)
    : evaluateRecommenders(models as Record<string, Model>, options as EvaluateOptions<Interaction, Metric>);
}

function evaluateRecommenders(
  models: Readonly<Record<string, Model>>,
  options: EvaluateOptions<Interaction, Metric>,
): Evaluation {
  const { input, entry, round } = modelsOnSplit('evaluate', models, options);
  const rows = round();
  return declareStage({
    entry: { kind: 'evaluation', ...entry },
    name: 'evaluate',
    className: 'Evaluate',
    inputs: { input },
    options: {},
    rules: {},
    fields({ input }) {
      const { models, holdout, ownHoldouts, baseline } = input.on(rows) ?? {};
      return { models, holdout, ownHoldouts, metrics: input.metrics, baseline: baseline?.() };
    },
  });
}
