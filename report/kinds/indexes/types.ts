import type { IndexComparison } from '../../../dsl/indexes.js';
import type { AnyParams, Caveat, Estimates, ProtocolReport } from '../../results.js';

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

export interface IndexesResult<Name extends string = string, M extends string = string> {
  readonly kind: 'indexes';
  readonly k: number;
  /** The users that were asked for, on whom all figures rest. */
  readonly users: number;
  readonly items: number;
  /** Null without held-out rows. Its counts are of all those rows, not of the sample. */
  readonly protocol: ProtocolReport | null;
  readonly exact: TimedSearch<M>;
  readonly indexes: Readonly<Record<Name, MeasuredIndex<M>>>;
  /** Absent if there are none. */
  readonly caveats?: readonly Caveat[];
}

export type IndexesResultFor<Declared> =
  Declared extends IndexComparison<infer Name, infer M> ? IndexesResult<Name, M> : IndexesResult;
