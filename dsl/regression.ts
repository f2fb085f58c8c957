/** The regressors' side of `search`, `gridSearch` and `evaluate`. */
import type { ERROR_METRICS } from '../shared/metrics.js';
import { KIND, NODE, REPORT_ENTRY, TABLE_SPLIT, type TYPES } from './hidden.js';
import { assertKind } from './kinds.js';
import { node, type Options, type RegressionEvaluationNode, type RegressionSearchNode } from './nodes.js';
import type { Regressor } from './random-forest.js';
import type { ReportEntry } from './result.js';
import type { HeldOutPart } from './split.js';
import type { MarkedRows } from './table-split.js';

export type ErrorMetric = (typeof ERROR_METRICS)[number];

/** A split of any table that has these columns, with this part. */
type SplitWith<Target extends string, Feature extends string, Part extends HeldOutPart> = MarkedRows<
  Record<Target, number | bigint | null> & Record<Feature, number | bigint | string | boolean | null>
> &
  Readonly<Record<Part, object>>;

export type SplitFor<Models extends Regressor, Part extends HeldOutPart> = SplitWith<
  NonNullable<Models[typeof TYPES]>[0],
  NonNullable<Models[typeof TYPES]>[1],
  Part
>;

export interface RegressionSelection<Target extends string, Feature extends string, M extends ErrorMetric> {
  readonly split: SplitWith<Target, Feature, 'validation'>;
  /** The metric whose lowest value picks the winner. */
  readonly select: M;
  /** More metrics to report for each trial. */
  readonly metrics?: readonly M[];
}

export interface RegressionSearch<
  Target extends string = string,
  Feature extends string = string,
  M extends ErrorMetric = ErrorMetric,
> {
  readonly [NODE]: RegressionSearchNode;
  readonly [REPORT_ENTRY]: ReportEntry<'regressionSearch'>;
  /** The unfitted model with the winning parameters. */
  readonly best: Regressor<Target, Feature>;
  readonly [TYPES]?: M;
}

export type Regressors = Readonly<Record<string, Regressor>>;

export interface RegressionEvaluation<Models extends Regressors = Regressors, M extends ErrorMetric = ErrorMetric> {
  readonly [NODE]: RegressionEvaluationNode;
  readonly [REPORT_ENTRY]: ReportEntry<'regressionEvaluation'>;
  readonly [TYPES]?: [Models, M];
}

export interface OnTable {
  readonly split: MarkedRows<unknown>;
  readonly select?: unknown;
  readonly metrics?: unknown;
}

export function searchRegressor(model: Regressor, given: OnTable & { readonly space: Options }): RegressionSearch {
  const { split, space, ...options } = given;
  assertKind("A random forest's split", split, 'tableSplit');
  const search = node('regressionSearch', { model: model[NODE], split: split[TABLE_SPLIT], space, options });
  return Object.freeze({
    [REPORT_ENTRY]: {
      kind: 'regressionSearch' as const,
      metrics: [search.options.select, search.options.metrics ?? []].flat(),
    },
    [NODE]: search,
    best: Object.freeze({ [KIND]: 'regressor' as const, [NODE]: node('best', { search }) }),
  });
}

export function evaluateRegressors(models: Regressors, { split, ...options }: OnTable): RegressionEvaluation {
  assertKind("A random forest's split", split, 'tableSplit');
  for (const model of Object.values(models)) assertKind('evaluate: a model beside a random forest', model, 'regressor');
  const nodes = Object.fromEntries(Object.entries(models).map(([name, model]) => [name, model[NODE]]));
  return Object.freeze({
    [REPORT_ENTRY]: {
      kind: 'regressionEvaluation' as const,
      names: Object.keys(models),
      metrics: [options.metrics].flat(),
    },
    [NODE]: node('regressionEvaluation', { models: nodes, split: split[TABLE_SPLIT], options }),
  });
}
