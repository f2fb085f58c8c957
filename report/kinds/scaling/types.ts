import type { Scaling } from '../../../dsl/scaling.js';
import type { AnyParams, Caveat, Epoch, ProtocolReport } from '../../results.js';
import type { ParamsOf } from '../evaluation/types.js';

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
  /** The threads that the first repeat ran with. Absent if Spark spread the fit, or if they were not recorded. */
  readonly threads?: number;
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

export type ScalingResultFor<Declared> =
  Declared extends Scaling<infer Models, infer M>
    ? ScalingResult<{ [Name in keyof Models]: ParamsOf<Models[Name]> }, M>
    : ScalingResult;
