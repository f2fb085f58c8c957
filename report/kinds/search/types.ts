import type { ForestParams } from '../../../dsl/random-forest.js';
import type { RegressionSearch } from '../../../dsl/regression.js';
import type { Search } from '../../../dsl/search.js';
import type {
  AnyParams,
  Caveat,
  Estimates,
  FailedTrial,
  ProtocolReport,
  ScoredRegressor,
  Setting,
  Trial,
} from '../../results.js';

export interface SearchResult<Params = AnyParams, M extends string = string> {
  readonly kind: 'search';
  readonly select: M;
  /** The parameters that the search varied. */
  readonly varied: readonly string[];
  /** The number of folds, in cross-validation. */
  readonly folds: number | null;
  readonly protocol: ProtocolReport;
  readonly trials: readonly Trial<Params, M>[];
  readonly best: {
    /** The winner's index in `trials`. */
    readonly trial: number;
    readonly params: Params;
    readonly metrics: Estimates<M>;
    /** Absent if there are none. */
    readonly caveats?: readonly Caveat[];
  };
}

export interface RegressionSearchResult<Params = AnyParams, M extends string = string> extends Setting<M> {
  readonly kind: 'regressionSearch';
  readonly select: M;
  /** The parameters that the search varied. */
  readonly varied: readonly string[];
  readonly trials: readonly (ScoredRegressor<Params, M> | FailedTrial<Params>)[];
  readonly best: {
    /** The winner's index in `trials`. */
    readonly trial: number;
    readonly params: Params;
    readonly metrics: Estimates<M>;
    /** Absent if there are none. */
    readonly caveats?: readonly Caveat[];
  };
}

export type AnySearch = SearchResult | RegressionSearchResult;

export type SearchResultFor<Declared> =
  Declared extends Search<infer Params, unknown, infer M> ? SearchResult<Params, M> : SearchResult;

export type RegressionSearchResultFor<Declared> =
  Declared extends RegressionSearch<infer Target, infer Feature, infer M>
    ? RegressionSearchResult<ForestParams<Target, Feature>, M>
    : RegressionSearchResult;
