/** What several kinds of result have in common. `M` is the metrics that were asked for. */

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

/** Fields that only some models report. In cross-validation, they are those of the first fold. */
export interface Details {
  /** From `sgd`. */
  readonly epochs?: readonly Epoch[];
}

export interface Fitting<Params> {
  readonly params: Params;
  /** The engine that was used, and why. */
  readonly engine: string;
  readonly engineReason: string;
}

export interface ScoredTrial<Params = AnyParams, M extends string = string> extends Fitting<Params>, Details {
  readonly status: 'ran' | 'reused';
  /** For a reused trial, the times of the run that did the work. */
  readonly seconds: { readonly fit: number; readonly score: number };
  /** The threads that the fit ran with. Absent if Spark spread the fit, or if they were not recorded. */
  readonly threads?: number;
  /** Held-out pairs that error metrics leave out, because the model does not know their user or item. */
  readonly droppedPairs: number;
  readonly metrics: Estimates<M>;
  /** Absent if there are none. */
  readonly caveats?: readonly Caveat[];
}

export interface FailedTrial<Params = AnyParams> extends Fitting<Params> {
  readonly status: 'failed';
  readonly error: { readonly code: string; readonly message: string; readonly fix?: string };
}

export type Trial<Params = AnyParams, M extends string = string> = ScoredTrial<Params, M> | FailedTrial<Params>;

/** The target and the held-out rows of a regression. */
export interface Setting<M extends string> {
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

export interface NamedItem {
  /** Its id, as text. */
  readonly item: string;
  readonly name: string | null;
}
