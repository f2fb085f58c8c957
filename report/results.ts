/** What a report says of each kind of result. `M` is the metrics that were asked for. */
import type { AnalysisResult } from './analysis/results.js';
import type { RegressionEvaluationResult, RegressionSearchResult } from './regression.js';

export type AnyParams = Readonly<Record<string, unknown>>;

export interface Interval {
  readonly low: number;
  readonly high: number;
}

export interface Estimate {
  readonly value: number;
  /** 95%. Null where none is sound. */
  readonly interval: Interval | null;
  /** The standard deviation over folds, in cross-validation. */
  readonly sd?: number;
}

export type Estimates<M extends string> = Readonly<Record<M, Estimate>>;

/** A reason to distrust the figures beside it. It is also among the report's warnings. */
export interface Caveat {
  /** Stable: `held-out-rows-in-fit`, `test-rows-in-search` or `partial-search`. A later release may add others. */
  readonly code: string;
  readonly message: string;
  /** How many held-out rows leaked. */
  readonly rows?: number;
}

export interface WithCaveats {
  /** Absent if there are none. */
  readonly caveats?: readonly Caveat[];
}

/** How the figures beside it were measured. Over folds, the counts are totals. */
export interface ProtocolReport {
  readonly excludeSeen: boolean;
  readonly relevantFrom: number | null;
  readonly candidates: 'all' | 'heldOut' | 'listed';
  /** How the values of a held-out pair with several rows were merged. */
  readonly merge: string;
  /** Users who were scored. */
  readonly users: number;
  /** Held-out users who were not, having no training row. */
  readonly coldUsers: number;
  /** Held-out pairs. */
  readonly pairs: number;
  /** Held-out pairs whose user or item is not in training. */
  readonly coldPairs: number;
  /** Held-out pairs that are in training too. */
  readonly sharedPairs: number;
  /** Held-out pairs that are not relevant because their value is 0 or less and `relevantFrom` is not given. */
  readonly nonPositivePairs?: number;
  readonly rules: readonly string[];
}

export interface Epoch {
  /** The objective after this epoch, as a mean over the training pairs: squared error plus penalty. */
  readonly loss: number;
  /** On the training pairs. */
  readonly rmse: number;
  /** The step size that it ran with. */
  readonly learningRate: number;
}

/** What only some models have to tell of a fit. In cross-validation, it is the first fold's. */
interface Details {
  /** From `sgd`. */
  readonly epochs?: readonly Epoch[];
}

interface Fitting<Params> {
  readonly params: Params;
  /** The engine that was used, and why. */
  readonly engine: string;
  readonly engineReason: string;
}

export interface ScoredTrial<Params = AnyParams, M extends string = string>
  extends Fitting<Params>, Details, WithCaveats {
  readonly status: 'ran' | 'reused';
  /** For a reused trial, the times of the run that did the work. */
  readonly seconds: { readonly fit: number; readonly score: number };
  /** The threads that the fit ran with. Absent if Spark spread the fit, or if they were not recorded. */
  readonly threads?: number;
  /** Held-out pairs that error metrics leave out, because the model does not know their user or item. */
  readonly droppedPairs: number;
  readonly metrics: Estimates<M>;
}

export interface FailedTrial<Params = AnyParams> extends Fitting<Params> {
  readonly status: 'failed';
  readonly error: { readonly code: string; readonly message: string; readonly fix?: string };
}

export type Trial<Params = AnyParams, M extends string = string> = ScoredTrial<Params, M> | FailedTrial<Params>;

export interface BestTrial<Params = AnyParams, M extends string = string> extends WithCaveats {
  /** The winner's index in `trials`. */
  readonly trial: number;
  readonly params: Params;
  readonly metrics: Estimates<M>;
}

export interface SearchResult<Params = AnyParams, M extends string = string> {
  readonly kind: 'search';
  readonly select: M;
  /** The parameters that the search varied. */
  readonly varied: readonly string[];
  /** The number of folds, in cross-validation. */
  readonly folds: number | null;
  readonly protocol: ProtocolReport;
  readonly trials: readonly Trial<Params, M>[];
  readonly best: BestTrial<Params, M>;
}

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

export interface NamedItem {
  /** Its id, as text. */
  readonly item: string;
  readonly name: string | null;
}

export interface SampleList {
  readonly user: string;
  /** How many items the user has in the fitted rows. */
  readonly items: number;
  /** Up to ten of those: the highest values first, and for ties or a loaded model the best-known. */
  readonly history: readonly NamedItem[];
  /** The ten best of the others. */
  readonly recommended: readonly (NamedItem & { readonly score: number })[];
}

export interface ModelResult<Params = AnyParams> extends Fitting<Params>, Details, WithCaveats {
  readonly kind: 'model';
  /** A folder that MLlib's `ALSModel.load` opens. */
  readonly path: string;
  /** A folder of Parquet files with the columns `item` and `name`, if the pipeline gave names. */
  readonly itemNames: string | null;
  readonly rank: number;
  readonly users: number;
  readonly items: number;
  /** A few users, from light to heavy. */
  readonly samples: readonly SampleList[];
}

export interface TimedSearch<M extends string = string> {
  /** In a batch, on one core. */
  readonly queriesPerSecond: number;
  readonly metrics: Estimates<M>;
}

export interface MeasuredIndex<M extends string = string> extends TimedSearch<M> {
  readonly params: AnyParams;
  /** A file in the library's own format. */
  readonly path: string;
  readonly bytes: number;
  readonly buildSeconds: number;
  /** Its speed over that of exact search. */
  readonly speedup: number;
  /** The share of the exact lists' entries that it found. */
  readonly overlap: number;
}

export interface IndexesResult<Name extends string = string, M extends string = string> extends WithCaveats {
  readonly kind: 'indexes';
  readonly k: number;
  /** The users that were asked for, on whom all figures rest. */
  readonly users: number;
  readonly items: number;
  /** Null without held-out rows. Its counts are of all those rows, not of the sample. */
  readonly protocol: ProtocolReport | null;
  readonly exact: TimedSearch<M>;
  readonly indexes: Readonly<Record<Name, MeasuredIndex<M>>>;
}

export interface TableResult {
  readonly kind: 'table';
  readonly rows: number;
  /** A folder of Parquet files under the root. */
  readonly path: string;
}

export interface ExportResult {
  readonly kind: 'export';
  readonly rows: number;
  readonly path: string;
  readonly format: 'parquet' | 'csv';
}

export type AnyResult =
  | SearchResult
  | EvaluationResult
  | RegressionSearchResult
  | RegressionEvaluationResult
  | ModelResult
  | IndexesResult
  | AnalysisResult
  | TableResult
  | ExportResult;
