import { between } from './bounds.js';
import type { Expression, Value } from './value.js';

/** What a test has proved about the value with the given SQL. Only `present` says that it is not NULL. */
export interface Fact {
  readonly about: string;
  readonly is: 'present' | 'not NaN' | 'not zero' | 'not negative';
}

export function proves(value: Expression, ...claims: readonly Fact['is'][]): Fact[] {
  const sources = claims.includes('present') ? (value.nullWith ?? []) : [];
  return [
    ...claims.map((is) => ({ about: value.text, is })),
    ...sources.map((about) => ({ about, is: 'present' as const })),
  ];
}

/** The facts of both. It is `known` itself if `added` holds nothing new. */
export function joined(known: readonly Fact[] = [], added: readonly Fact[] = []): readonly Fact[] {
  if (known.length === 0) return added.length === 0 ? known : added;
  const fresh = added.filter(({ about, is }) => !known.some((fact) => fact.is === is && fact.about === about));
  return fresh.length === 0 ? known : [...known, ...fresh];
}

export function narrowed<Kind extends Value>(value: Kind, facts: readonly Fact[]): Kind {
  if (value.kind !== 'expression' || value.known || value.type === 'nothing') return value;
  const claims = new Set(facts.filter(({ about }) => about === value.text).map(({ is }) => is));
  if (claims.size === 0) return value;

  const { min, max, whole, nan, zero, negativeZero } = value.bounds;
  const bounds = between(claims.has('not negative') && max >= 0 ? Math.max(min, 0) : min, max, {
    whole,
    negativeZero,
    nan: nan && !claims.has('not NaN'),
    zero: zero && !claims.has('not zero'),
  });
  return { ...value, bounds, absent: claims.has('present') ? undefined : value.absent };
}
