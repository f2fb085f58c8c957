/** Bounds on what a loop can multiply. docs/limits.md states them. */

/** Terms that `&&`, `||` or `?:` join in a row, and pieces of `sql` within one another. */
export const MOST_TERMS = 5000;

/** Terms that other operators join in a row. Spark plans these as one deep tree, in more than linear time. */
export const MOST_OPERANDS = 2000;

/** Table steps of which each reads the one before. */
export const MOST_CHAINED_STEPS = 5000;

/** Points that one search tries. */
export const MOST_TRIALS = 10_000;

/** A search's trials times its folds. */
export const MOST_FITS = 100_000;

/** Of one evaluation, which compares every pair. */
export const MOST_MODELS = 200;

export function isStackOverflow(error: unknown): boolean {
  return String(error) === 'RangeError: Maximum call stack size exceeded';
}

export function counted(count: number | bigint): string {
  return count.toLocaleString('en-US');
}
