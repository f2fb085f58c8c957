/** All that the compiler knows of a kind of model. The algorithm is in `jobs`. */
import type { Options } from './nodes.js';
import type { Fault, Rules } from './rules.js';

/**
 * - `factors`: it learns item vectors, which `similarItems` and `embed` need.
 * - `foldIn`: it can solve a new user's vector.
 * - `ratings`: its values are ratings, of which a pair's latest counts, rather than amounts, which add up.
 * - `save`: `fit` can save it.
 */
export type Capability = 'factors' | 'foldIn' | 'ratings' | 'save';

/** Every value that a parameter may have: one for a plain model, and those tried for the winner of a search. */
export type ValuesOf<Params = Options> = (name: keyof Params & string) => readonly unknown[];

export interface Family<Params = Options> {
  /** Its function in the DSL, for messages. */
  readonly name: string;
  /** Its class in `recloom_jobs.api`. */
  readonly className: string;
  readonly defaults: Partial<Params>;
  readonly rules: Rules<Params>;
  readonly capabilities: readonly Capability[];
  /** Parameters that a search cannot vary, because the rows to fit depend on them. */
  readonly fixed?: readonly string[];
  /** An optional set of Python packages that it needs. */
  readonly extra?: string;
  /** Whether it ranks items by their number of users. If no model of an evaluation does, the job fits one. */
  isPopularityBaseline?(valuesOf: ValuesOf<Params>): boolean;
  /** Combinations of values that cannot work. `shown` quotes a value for a message. */
  conflicts?(valuesOf: ValuesOf<Params>, shown: (value: unknown) => string): Fault[];
}

/** An option that is given as undefined keeps its default. */
export function withDefaults(defaults: object, given: object): Options {
  return { ...defaults, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) };
}
