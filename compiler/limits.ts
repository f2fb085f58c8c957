/** Bounds on what a loop can multiply. docs/limits.md states them. */

/** Terms that `&&`, `||` or `?:` join in a row, and pieces of `sql` within one another. */
export const MAX_TERMS = 5000;

/** Terms that other operators join in a row. Spark plans these as one deep tree, in more than linear time. */
export const MAX_OPERANDS = 2000;

/** Table steps of which each reads the one before. */
export const MAX_CHAINED_STEPS = 5000;

/** Points that one search tries. */
export const MAX_TRIALS = 10_000;

/** A search's trials times its folds. */
export const MAX_FITS = 100_000;

/** Models in one evaluation, which compares every pair. */
export const MAX_MODELS = 200;

export function isStackOverflow(error: unknown): boolean {
  return String(error) === 'RangeError: Maximum call stack size exceeded';
}

export function counted(count: number | bigint): string {
  return count.toLocaleString('en-US');
}
