/** For code that is not type-checked: no graph can be made of the wrong kind of thing, so these cannot wait. */
import { MARKED, NODE, PREPARATIONS, REGRESSOR } from './hidden.js';

/** Each kind of argument, with a member that tells it from the others. */
const KINDS = {
  table: { member: 'derive', expected: 'a table (of interactions, take .toTable())' },
  interactions: { member: 'weigh', expected: 'interactions (of a table, take .interactions({ user, item }))' },
  model: { member: PREPARATIONS, expected: 'a model, such as als() or search.best' },
  regressor: { member: REGRESSOR, expected: 'a random forest' },
  tableSplit: { member: MARKED, expected: 'a split of a table, as splitRandom(table, { test: 0.2 }) gives' },
  split: { member: 'withValidation', expected: 'a split' },
  rounds: { member: 'prepareTrain', expected: 'a split or folds' },
  sql: { member: 'as', expected: 'a function of a row, or sql`…`' },
  template: { member: 'raw', expected: 'a template, as in sql`…`' },
  list: { member: 'length', expected: 'an array' },
};

export function refuse(message: string): never {
  throw new TypeError(message);
}

export function isKind(value: unknown, kind: keyof typeof KINDS): boolean {
  return typeof value === 'object' && value !== null && KINDS[kind].member in value;
}

/** The kind of the node that a value holds, if it holds one. */
export function nodeKind(value: unknown): string | undefined {
  return NODE in Object(value) ? (value as { [NODE]: { kind: string } })[NODE].kind : undefined;
}

export function assertKind(what: string, value: unknown, kind: keyof typeof KINDS): void {
  if (!isKind(value, kind)) refuse(`${what} must be ${KINDS[kind].expected}.`);
}
