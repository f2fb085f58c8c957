/** Caveats in the few words that fit beside a figure. */
import { counted, formatCount } from './format.js';
import type { AnySearch } from './kinds/search/types.js';
import type { Caveat, WithCaveats } from './results.js';

/** Models or trials by name. */
export type NamedFits = readonly (readonly [name: string, WithCaveats])[];

export const PARTIAL = { code: 'partial-search', label: 'partial search' } as const;

const MOST_NAMES = 3;

function caveatLabel({ code, rows }: Caveat): string {
  const some = (noun: string): string => (rows === undefined ? `${noun}s` : counted(rows, noun));
  if (code === 'held-out-rows-in-fit') return `${some('held-out row')} in fit`;
  if (code === 'test-rows-in-search') return `${some('test row')} in search`;
  return code === PARTIAL.code ? PARTIAL.label : code;
}

/** Empty if there are no caveats. */
export function caveatText({ caveats = [] }: WithCaveats): string {
  return [...new Set(caveats.map(caveatLabel))].join('; ');
}

/** The text, followed by the caveats in brackets if there are any. */
export function withCaveatText(text: string, holder: WithCaveats): string {
  const caveats = caveatText(holder);
  return caveats ? `${text} (${caveats})` : text;
}

/** The caveats of a result as a whole, which only some kinds have. */
export function ownCaveats({ caveats }: WithCaveats & { readonly kind: string }): WithCaveats {
  return { caveats };
}

/** A partial search may have missed a better model, but its figures are true. */
export function isInDoubt({ caveats = [] }: WithCaveats): boolean {
  return caveats.some(({ code }) => code !== PARTIAL.code);
}

/** Each caveat once, after the names of those that have it, unless all have. */
export function caveatsAmong(named: NamedFits, describe: (caveat: Caveat) => string = caveatLabel): string[] {
  const namesByText = new Map<string, string[]>();
  for (const [name, { caveats = [] }] of named) {
    for (const text of new Set(caveats.map(describe))) namesByText.set(text, [...(namesByText.get(text) ?? []), name]);
  }
  return [...namesByText].map(([text, names]) => {
    if (names.length === named.length) return text;
    const share = `${formatCount(names.length)} of ${counted(named.length, 'fit')}`;
    return `${names.length > MOST_NAMES ? share : names.join(', ')}: ${text}`;
  });
}

/** For a figure that rests on several models or trials. */
export function sharedCaveatText(named: NamedFits): string {
  return caveatsAmong(named).join('; ');
}

/** For the difference between two of the models. */
export function pairCaveatText(models: Readonly<Record<string, WithCaveats>>, a: string, b: string): string {
  return sharedCaveatText([a, b].map((name) => [name, models[name] ?? {}]));
}

/** A trial's own caveats and, for the winner, those of the choice. */
export function trialCaveats({ trials, best }: AnySearch, index: number): WithCaveats {
  const trial = trials[index];
  const own = trial?.status === 'failed' ? [] : (trial?.caveats ?? []);
  const ofChoice = index === best.trial ? (best.caveats ?? []) : [];
  return { caveats: [...ofChoice, ...own.filter(({ code }) => !ofChoice.some((other) => other.code === code))] };
}
