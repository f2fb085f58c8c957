import { types } from 'node:util';
import type { Scalar } from '../../../dsl/columns.js';
import { Refusal } from '../refusal.js';
import { constant, type Value } from './value.js';

const FIX = 'Pass a string, number, bigint, boolean, null or Date, or arrays and plain objects of those.';

/** Not `instanceof`, which fails across realms such as jest's. */
function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A row function's second argument. */
export function fromArgument(value: unknown, holders: readonly unknown[] = []): Value {
  if (typeof value === 'function' || typeof value === 'symbol') {
    throw new Refusal(`The second argument holds a ${typeof value}.`, FIX);
  }
  if (typeof value !== 'object' || value === null || types.isDate(value)) return constant(value as Scalar | undefined);
  if (holders.includes(value)) throw new Refusal('The second argument holds itself.', FIX);

  const inner = (item: unknown): Value => fromArgument(item, [...holders, value]);
  if (Array.isArray(value)) return { kind: 'array', items: Array.from(value, inner) };
  if (!isPlainObject(value)) throw new Refusal(`The second argument holds a ${value.constructor.name}.`, FIX);
  return { kind: 'object', fields: new Map(Object.entries(value).map(([key, item]) => [key, inner(item)])) };
}
