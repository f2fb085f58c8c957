import type { Node } from './nodes.js';
import { COLUMN, NODE } from './hidden.js';
import { callSite, type Location } from './location.js';
import type { RowFunction } from './row-function.js';

/** A frozen copy of plain data, so that changing an argument later cannot change the graph. */
function snapshot<T>(value: T): T {
  if (typeof value !== 'object' || value === null || isBuilt(value)) return value;
  if (Array.isArray(value)) return Object.freeze(value.map(snapshot)) as T;
  const tag = Object.prototype.toString.call(value);
  if (tag === '[object Date]') return new Date(Number(value)) as T;
  if (tag !== '[object Object]') return value;
  return Object.freeze(Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, snapshot(entry)]))) as T;
}

/** A node, or a builder's value that holds one. */
function isBuilt(value: object): boolean {
  return NODE in value || COLUMN in value || (Object.isFrozen(value) && 'kind' in value && 'at' in value);
}

export function node<const Kind extends string, const Fields extends object>(
  kind: Kind,
  fields: Fields,
  at: Location = callSite(),
): Node<Kind, Fields> {
  return snapshot({ kind, at, ...fields });
}

export function rowFunction(fn: (...args: never[]) => unknown, argument: unknown): RowFunction {
  return node('function', { source: String(fn), argument });
}
