import type { Evaluation } from '../../../dsl/evaluate.js';
import type { Model } from '../../../dsl/model.js';
import type { ForestParams, Regressor } from '../../../dsl/random-forest.js';
import type { RegressionEvaluation } from '../../../dsl/regression.js';
import type {
  AnyParams,
  Estimate,
  Estimates,
  Interval,
  ProtocolReport,
  ScoredRegressor,
  ScoredTrial,
  Setting,
} from '../../results.js';

interface Group<M extends string> {
  readonly users: number;
  /** Those that have a meaning within the group. */
  readonly metrics: Partial<Estimates<M>>;
}

export interface EvaluatedModel<Params = AnyParams, M extends string = string> extends ScoredTrial<Params, M> {
  /** Users grouped by their number of training items. */
  readonly byUserActivity: readonly (Group<M> & { readonly minItems: number; readonly maxItems: number | null })[];
  /** Relevant items grouped by their number of training users. */
  readonly byItemPopularity: readonly (Group<M> & {
    readonly group: 'head' | 'middle' | 'tail';
    readonly minUsers: number;
    readonly maxUsers: number;
    readonly items: number;
  })[];
}

export interface Comparison<Name extends string = string, M extends string = string> {
  readonly a: Name;
  readonly b: Name;
  readonly metric: M;
  /** a − b, paired by user. */
  readonly difference: number;
  readonly interval: Interval;
  /** Corrected, by Holm's method, for all the comparisons in this evaluation. */
  readonly p: number;
  readonly uncorrectedP: number;
}

export interface EvaluationResult<ParamsByModel = Record<string, AnyParams>, M extends string = string> {
  readonly kind: 'evaluation';
  readonly users: number;
  readonly protocol: ProtocolReport;
  readonly models: { readonly [Name in keyof ParamsByModel]: EvaluatedModel<ParamsByModel[Name], M> };
  readonly comparisons: readonly Comparison<keyof ParamsByModel & string, M>[];
}

type FeatureOf<Params> = Params extends { readonly features: readonly (infer Name extends string)[] } ? Name : string;

export interface EvaluatedRegressor<Params = AnyParams, M extends string = string> extends ScoredRegressor<Params, M> {
  /** For each feature, how much the MSE rises when its values are shuffled among the test rows. */
  readonly importance: Readonly<Record<FeatureOf<Params>, Estimate>>;
}

export interface RegressionEvaluationResult<
  ParamsByModel = Record<string, AnyParams>,
  M extends string = string,
> extends Setting<M> {
  readonly kind: 'regressionEvaluation';
  readonly models: { readonly [Name in keyof ParamsByModel]: EvaluatedRegressor<ParamsByModel[Name], M> };
  /** Paired by row. */
  readonly comparisons: readonly Comparison<keyof ParamsByModel & string, M>[];
}

export type AnyEvaluation = EvaluationResult | RegressionEvaluationResult;

export type ParamsOf<M> =
  M extends Model<infer Params>
    ? Params
    : M extends Regressor<infer Target, infer Feature>
      ? ForestParams<Target, Feature>
      : never;

export type EvaluationResultFor<Declared> =
  Declared extends Evaluation<infer Models, infer M>
    ? EvaluationResult<{ [Name in keyof Models]: ParamsOf<Models[Name]> }, M>
    : EvaluationResult;

export type RegressionEvaluationResultFor<Declared> =
  Declared extends RegressionEvaluation<infer Models, infer M>
    ? RegressionEvaluationResult<{ [Name in keyof Models]: ParamsOf<Models[Name]> }, M>
    : RegressionEvaluationResult;
