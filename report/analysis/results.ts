/** What a report says of each kind of analysis. */
import type { Embedding } from '../../dsl/embed.js';
import type { Graph } from '../../dsl/graph.js';
import type { Model } from '../../dsl/model.js';
import type { Profile } from '../../dsl/profile.js';
import type { Scaling } from '../../dsl/scaling.js';
import type { AnyParams, Caveat, Epoch, ProtocolReport } from '../results.js';
import type { GraphResult } from './graph.js';
import type { ProfileResult, ProfileResultOf } from './profile.js';

export type { GraphResult, ProfileResult };

/** The points as four strings, which are quick to write and to parse. `unpackPoints` gives them as arrays. */
export interface PackedPoints {
  /** Base64 of little-endian 16-bit steps: 0 is the low end of `bounds` and 65,535 the high end. */
  readonly x: string;
  readonly y: string;
  readonly bounds: { readonly x: readonly [number, number]; readonly y: readonly [number, number] };
  /** Base64 of one byte a point: an index into `labels.values`, or 254 for another label, or 255 for none. */
  readonly label: string;
  /** A line a point: its name, or else its id. */
  readonly names: string;
}

export interface EmbeddingLabels {
  /** The column that they came from. */
  readonly by: string;
  /** The most frequent labels, at most 100, most frequent first. */
  readonly values: readonly { readonly label: string; readonly points: number }[];
  /** Points with a label that is not among `values`. */
  readonly other: number;
  readonly unlabelled: number;
  /**
   * The share of a labelled point's nearest labelled `neighbours` that have its label: in the `plot`, by cosine among
   * the `factors`, and by `chance`. Null with fewer than two labelled points.
   */
  readonly agreement: {
    readonly neighbours: number;
    readonly plot: number;
    readonly factors: number;
    readonly chance: number;
  } | null;
}

export interface EmbeddingResult {
  readonly kind: 'embedding';
  readonly side: 'user' | 'item';
  readonly method: 'umap' | 'pca';
  readonly seed: number;
  /** The model's users or items. */
  readonly total: number;
  /** How many of them are drawn. */
  readonly sampled: number;
  /** For PCA, the share of the variance along x and along y. */
  readonly explainedVariance: readonly [number, number] | null;
  readonly labels: EmbeddingLabels | null;
  readonly points: PackedPoints;
  /** A folder of Parquet files with the id, `x`, `y`, `name` and `label` of each point. */
  readonly path: string;
}

/** One figure over the repeats. */
export interface Spread {
  readonly mean: number;
  /** Null for a single repeat. */
  readonly sd: number | null;
  /** In the order of the repeats. */
  readonly values: readonly number[];
}

/** One model at one fraction. */
export interface ScalingPoint<M extends string = string> {
  readonly fraction: number;
  readonly engine: string;
  /** How many of the repeats an earlier run had finished. */
  readonly reused: number;
  readonly seconds: { readonly fit: Spread; readonly score: Spread };
  readonly metrics: Readonly<Record<M, Spread>>;
  /** For `sgd`: the loss after each epoch of the first repeat. */
  readonly epochs?: readonly Epoch[];
}

/** The training rows at one fraction, and who was scored. */
export interface ScalingSize {
  readonly fraction: number;
  readonly users: number;
  readonly items: number;
  readonly pairs: number;
  readonly protocol: ProtocolReport;
}

export interface ScalingResult<ParamsByModel = Record<string, AnyParams>, M extends string = string> {
  readonly kind: 'scaling';
  readonly repeats: number;
  /** From the smallest fraction to the largest, as are each model's `points`. */
  readonly sizes: readonly ScalingSize[];
  readonly models: {
    readonly [Name in keyof ParamsByModel]: {
      /** Those of the first repeat. Each later one adds 1 to the seed. */
      readonly params: ParamsByModel[Name];
      readonly points: readonly ScalingPoint<M>[];
      /** Absent if there are none. */
      readonly caveats?: readonly Caveat[];
    };
  };
}

export type AnalysisResult = ProfileResult | GraphResult | EmbeddingResult | ScalingResult;

/** `never` for what is not an analysis. */
export type AnalysisResultOf<Declared> =
  Declared extends Profile<infer Row, infer OfInteractions>
    ? ProfileResultOf<Row, OfInteractions>
    : Declared extends Scaling<infer Models, infer M>
      ? ScalingResult<{ [Name in keyof Models]: Models[Name] extends Model<infer Params> ? Params : never }, M>
      : Declared extends Graph
        ? GraphResult
        : Declared extends Embedding
          ? EmbeddingResult
          : never;

/** What `AnalysisResultOf` knows. */
export type Analysis = Profile | Graph | Embedding | Scaling;
