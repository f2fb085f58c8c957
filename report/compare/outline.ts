/** What is worth comparing of a report, as a tree, and how two such trees differ. */
import { isDeepStrictEqual } from 'node:util';
import type { Caveat, WithCaveats } from '../results.js';

/** A node of the tree. Its caveats hold for all of its parts. */
export interface Outline extends WithCaveats {
  /** For a node with parts, the summary that is shown if the other run lacks the node. */
  readonly value: unknown;
  /** Whether it is a measured number, so that it makes sense to subtract. */
  readonly isMeasured?: boolean;
  readonly parts?: ReadonlyMap<string, Outline>;
  /** Data too long to show. A difference in it is reported only if none of the parts differs. */
  readonly details?: unknown;
}

export interface Difference {
  /** From the section, such as `params` or `results`, down to what differs. */
  readonly path: readonly string[];
  readonly change: 'added' | 'removed' | 'changed';
  /** Each is left out if that run lacks it, and both if they are too long to show. */
  readonly a?: unknown;
  readonly b?: unknown;
  /** b − a, for measured numbers. */
  readonly difference?: number;
  /** Each run's caveats on what differs. Absent if neither has any. */
  readonly caveats?: { readonly a: readonly Caveat[]; readonly b: readonly Caveat[] };
}

type Parts = Iterable<readonly [string, Outline | undefined]>;

export const fact = (value: unknown): Outline => ({ value });

export const measured = (value: number | null): Outline => ({ value, isMeasured: true });

export function branch(parts: Parts, summary?: unknown): Outline {
  const present = new Map([...parts].flatMap(([name, part]) => (part ? [[name, part] as const] : [])));
  return {
    parts: present,
    value: summary ?? Object.fromEntries([...present].map(([name, { value }]) => [name, value])),
  };
}

export function fields(parts: Readonly<Record<string, Outline | undefined>>, summary?: unknown): Outline {
  return branch(Object.entries(parts), summary);
}

export function each<Value>(named: Readonly<Record<string, Value>>, outline: (value: Value) => Outline): Outline {
  return branch(Object.entries(named).map(([name, value]) => [name, outline(value)]));
}

function changed(path: readonly string[], { value: a, isMeasured }: Outline, { value: b }: Outline): Difference[] {
  if (a === b || isDeepStrictEqual(a, b)) return [];
  const subtracts = isMeasured && typeof a === 'number' && typeof b === 'number';
  return [{ path, change: 'changed', a, b, ...(subtracts && { difference: b - a }) }];
}

function caveatsWithin({ caveats = [], parts }: Outline): Caveat[] {
  return [...caveats, ...[...(parts?.values() ?? [])].flatMap(caveatsWithin)];
}

function withCaveats(difference: Difference, a: readonly Caveat[] = [], b: readonly Caveat[] = []): Difference {
  if (a.length + b.length === 0) return difference;
  const distinct = (caveats: readonly Caveat[]): Caveat[] => [
    ...new Map(caveats.map((one) => [one.message, one])).values(),
  ];
  const known = difference.caveats ?? { a: [], b: [] };
  return { ...difference, caveats: { a: distinct([...a, ...known.a]), b: distinct([...b, ...known.b]) } };
}

export function differences(a: Outline | undefined, b: Outline | undefined, path: string[] = []): Difference[] {
  if (!a) return b ? [withCaveats({ path, change: 'added', b: b.value }, [], caveatsWithin(b))] : [];
  if (!b) return [withCaveats({ path, change: 'removed', a: a.value }, caveatsWithin(a))];
  return changesWithin(a, b, path).map((difference) => withCaveats(difference, a.caveats, b.caveats));
}

function changesWithin(a: Outline, b: Outline, path: string[]): Difference[] {
  if (!a.parts || !b.parts) return changed(path, a, b);
  const names = new Set([...a.parts.keys(), ...b.parts.keys()]);
  const found = [...names].flatMap((name) => differences(a.parts?.get(name), b.parts?.get(name), [...path, name]));
  if (found.length > 0 || isDeepStrictEqual(a.details, b.details)) return found;
  return [{ path: [...path, 'details'], change: 'changed' }];
}
