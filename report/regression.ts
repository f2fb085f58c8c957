/** What a report says of regressors. */
import type { AnyParams, BestTrial, Comparison, Estimate, Estimates, FailedTrial, ScoredTrial } from './results.js';

interface Setting<M extends string> {
  readonly target: string;
  /** Held-out rows. All of them are scored. */
  readonly rows: number;
  /** The baseline: the training rows' mean, predicted for every row. */
  readonly mean: { readonly prediction: number; readonly metrics: Estimates<M> };
}

export interface ScoredRegressor<Params = AnyParams, M extends string = string> extends ScoredTrial<Params, M> {
  /** The columns with more categories than bins. */
  readonly targetEncoded: readonly string[];
}

export interface RegressionSearchResult<Params = AnyParams, M extends string = string> extends Setting<M> {
  readonly kind: 'regressionSearch';
  readonly select: M;
  /** The parameters that the search varied. */
  readonly varied: readonly string[];
  readonly trials: readonly (ScoredRegressor<Params, M> | FailedTrial<Params>)[];
  readonly best: BestTrial<Params, M>;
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
