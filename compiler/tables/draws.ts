/** Randomness as a hash of (operation, seed, id), so that it cannot depend on row order, partitions or Spark. */
import type { Relation } from '../context.js';
import { literal } from '../sql-text.js';

export function isTimed(input: Relation): boolean {
  return 'time' in input.columns;
}

/** The columns of interactions, as a select list. */
export function roles(input: Relation): string {
  return isTimed(input) ? 'user, item, value, time' : 'user, item, value';
}

/** Numbers the events of each pair. Events that tie are identical, so it cannot matter which gets which number. */
export function numbered(input: Relation): string {
  const order = isTimed(input) ? 'time, value' : 'value';
  return `numbered AS (
  SELECT *, row_number() OVER (PARTITION BY user, item ORDER BY ${order}) AS occurrence FROM input
)`;
}

export class Draws {
  private readonly operation: string;
  private readonly seed: number;
  /** The output's seeded operations. A repeated operation is numbered, so that one seed gives it new draws. */
  readonly history: readonly string[];

  constructor(operation: string, seed: unknown, input: Relation) {
    const earlier = input.draws.filter((name) => name.split(' ')[0] === operation).length;
    this.operation = earlier === 0 ? operation : `${operation} ${earlier + 1}`;
    this.seed = Number(seed ?? 0);
    this.history = [...input.draws, this.operation];
  }

  /** Ids are hashed as text, so that declaring one as an int or as a string makes no difference. */
  hash(purpose: string, ids: string): string {
    return `xxhash64(${literal(`${this.operation}/${purpose}`)}, ${this.seed}, ${ids})`;
  }

  /** An order for the rows of `numbered`. */
  rowOrder(): string {
    return this.hash('row', 'string(user), string(item), occurrence');
  }

  /** A number from [0, 1) for each row of `numbered`. */
  perRow(): string {
    return uniform(this.rowOrder());
  }

  /** A number from [0, 1) for each user, independent of those for any other purpose. */
  perUser(purpose: 'user' | 'rounding'): string {
    return uniform(this.hash(purpose, 'string(user)'));
  }
}

export function uniform(hash: string): string {
  return `shiftrightunsigned(${hash}, 11) / pow(2, 53)`;
}
