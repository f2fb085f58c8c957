import { Refusal } from '../refusal.js';
import { describe, present, single, type Expression, type Value } from '../values/value.js';

/** A function such as `Math.abs`. Its `length` is the most arguments that it takes, unless it is 0. */
export type Builtin = (...inputs: Value[]) => Value;

/**
 * A method. It must give NULL for a NULL receiver, which lets `?.` go without a test. Its `length` counts the receiver,
 * and is 1 for a method without arguments.
 */
export type Method = (receiver: Expression, ...inputs: Value[]) => Expression;

export function own<Entry>(table: Readonly<Record<string, Entry>>, name: string): Entry | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

export function stringInput(input: Value | undefined): Expression {
  const value = single(input);
  if (value.type !== 'string') throw new Refusal(`A string is needed, not ${describe(value)}.`, 'Pass a string.');
  return present(value);
}

export function fixedString(input: Value | undefined): string {
  const value = single(input).known?.value;
  if (typeof value !== 'string' || value === '') throw new Refusal('Only a fixed, non-empty string works here.');
  return value;
}

export function fixedInteger(input: Value | undefined): number {
  const value = single(input).known?.value;
  if (typeof value !== 'number' || !Number.isInteger(value) || Math.abs(value) >= 2 ** 29) {
    throw new Refusal('Only a fixed, whole position works here.');
  }
  return value + 0;
}
