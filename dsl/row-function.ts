import type { Location } from './location.js';

/** A function of a row, kept as text so that the compiler can turn it into Spark SQL. */
export interface RowFunction {
  readonly kind: 'function';
  /** What `Function.prototype.toString` gave, so it has been through the user's transpiler. */
  readonly source: string;
  /** The outside value that the function takes as its second parameter. */
  readonly argument: unknown;
  readonly at: Location;
}
