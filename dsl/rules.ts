/** What the values of options may be. Types catch many mistakes first, but not ranges, and not in JavaScript. */
import type { Options } from './nodes.js';

/** A problem that has no place in the user's code yet. */
export interface Fault {
  readonly message: string;
  readonly fix?: string;
}

export interface Rule {
  readonly expected: string;
  readonly integer?: boolean;
  accepts(value: unknown): boolean;
}

/** A rule for every key, so that an option cannot be added to a type and left unchecked. */
export type Rules<T = Options> = { readonly [Key in keyof T]-?: Rule };

const MAX_INT = 2 ** 31 - 1;

export function numberWhere(expected: string, test: (value: number) => boolean): Rule {
  return { expected, accepts: (value) => typeof value === 'number' && Number.isFinite(value) && test(value) };
}

export function wholeNumber(min: number, max = MAX_INT): Rule {
  const range = max < MAX_INT ? `from ${min} to ${max}` : `of ${min} or more`;
  const test = (value: number): boolean => Number.isInteger(value) && value >= min && value <= max;
  return { ...numberWhere(`a whole number ${range}`, test), integer: true };
}

export function oneOf(...choices: readonly (string | boolean)[]): Rule {
  const listed = choices.map((choice) => (typeof choice === 'string' ? `'${choice}'` : choice)).join(', ');
  return { expected: `one of ${listed}`, accepts: (value) => choices.some((choice) => choice === value) };
}

/** For a list that is not empty. */
export function listWhere(expected: string, test: (values: readonly unknown[]) => boolean): Rule {
  return { expected, accepts: (values) => Array.isArray(values) && values.length > 0 && test(values) };
}

export function optional(rule: Rule): Rule {
  return { ...rule, accepts: (value) => value === undefined || rule.accepts(value) };
}

export const anyNumber = numberWhere('a finite number', () => true);
export const nonNegative = numberWhere('a number of 0 or more', (value) => value >= 0);
export const positive = numberWhere('a number above 0', (value) => value > 0);
export const share = numberWhere('a number between 0 and 1', (value) => value > 0 && value < 1);
export const flag = oneOf(true, false);
export const factorCount = wholeNumber(1, 10_000);
export const seed: Rule = { ...wholeNumber(0), expected: `a whole number from 0 to ${MAX_INT}` };
export const text: Rule = { expected: 'some text', accepts: (value) => typeof value === 'string' && value !== '' };

/** For an option such as a table. It has a rule only so that a misspelling of it is recognised. */
export const checkedElsewhere: Rule = { expected: 'anything', accepts: () => true };

/** For names that become keys in the report, where a plain object would lose this one. */
export function checkLabels(what: string, labels: readonly unknown[]): Fault[] {
  return labels.includes('__proto__') ? [{ message: `${what} cannot be named '__proto__'.`, fix: 'Rename it.' }] : [];
}
