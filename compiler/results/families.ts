/** What the compiler knows of each kind of model. The models themselves are in `jobs`. */
import type { Options } from '../../dsl/graph.js';
import { type Fault, flag, nonNegative, oneOf, type Rules, seed, shown, wholeNumber } from '../rules.js';

export interface Family {
  /** Its class in `jobs`. */
  readonly type: string;
  /** Parameters that a search cannot vary, because the rows to fit depend on them. */
  readonly fixed: readonly string[];
  /** An optional set of Python packages that it needs. */
  readonly extra?: string;
  rules(params: Options): Rules;
  /** Whether values are ratings, of which a pair's latest counts, rather than amounts, which add up. */
  takesRatings(params: Options): boolean;
  /** Combinations that cannot work, given all the values that each parameter may take. */
  conflicts?(valuesOf: (name: string) => readonly unknown[]): Fault[];
}

const als: Family = {
  type: 'Als',
  fixed: ['feedback'],
  rules: ({ feedback }) => ({
    feedback: oneOf('implicit', 'explicit'),
    rank: wholeNumber(1, 10_000),
    reg: nonNegative,
    ...(feedback !== 'explicit' && { alpha: nonNegative }),
    iterations: wholeNumber(1),
    penalty: feedback === 'explicit' ? oneOf('count', 'plain') : oneOf('count', 'plain', 'frequency'),
    nonnegative: flag,
    engine: oneOf('auto', 'native', 'mllib'),
    seed,
  }),
  takesRatings: ({ feedback }) => feedback === 'explicit',
  conflicts: (valuesOf) =>
    valuesOf('penalty')
      .filter((penalty) => penalty !== 'count' && valuesOf('engine').includes('mllib'))
      .map((penalty) => ({
        message: `als: the 'mllib' engine cannot do the ${shown(penalty)} penalty.`,
        fix: "Use penalty: 'count', or engine: 'native'.",
      })),
};

const popularity: Family = {
  type: 'Popularity',
  fixed: [],
  rules: () => ({ by: oneOf('users') }),
  takesRatings: () => false,
};

export const FAMILIES: Readonly<Record<string, Family | undefined>> = { als, popularity };
