/** For code that is not type-checked. No graph can be built from the wrong kind of value, so these checks throw. */
import { ArgumentError } from '../shared/errors.js';
import { KIND } from './hidden.js';

/** Each kind of builder, as an error describes it. */
const EXPECTED = {
  table: 'a table (of interactions, take .toTable())',
  interactions: 'interactions (of a table, take .interactions({ user, item }))',
  model: 'a model, such as als() or search.best',
  regressor: 'a random forest',
  fitted: 'a fitted model, from fit(…) or loadModel(…)',
  index: 'annoy(…), hnsw(…) or ivf(…)',
  split: 'a split',
  folds: 'a split or folds',
  tableSplit: 'a split of a table, as splitRandom(table, { test: 0.2 }) gives',
  sql: 'a function of a row, or sql`…`',
};

export function refuse(message: string): never {
  throw new ArgumentError(message);
}

export function isKind(value: unknown, kind: keyof typeof EXPECTED): boolean {
  return typeof value === 'object' && value !== null && KIND in value && value[KIND] === kind;
}

export function assertKind(what: string, value: unknown, kind: keyof typeof EXPECTED): void {
  if (!isKind(value, kind)) refuse(`${what} must be ${EXPECTED[kind]}.`);
}

export function assertArray(what: string, value: unknown): void {
  if (!Array.isArray(value)) refuse(`${what} must be an array.`);
}
