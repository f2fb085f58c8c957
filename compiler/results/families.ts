/** What the compiler knows of each kind of model. The models themselves are in `jobs`. */
import type { Options } from '../../dsl/nodes.js';
import {
  type Fault,
  flag,
  nonNegative,
  numberWhere,
  oneOf,
  type Rule,
  type Rules,
  seed,
  shown,
  text,
  wholeNumber,
} from '../rules.js';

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

// Ratings are merged otherwise than amounts, so a search cannot go from one to the other.
const byAmount: Rule = { ...oneOf('users', 'value'), expected: "'users' or 'value' (or, outside a search, 'rating')" };

const popularity: Family = {
  type: 'Popularity',
  fixed: [],
  rules: ({ by }): Rules => (by === 'rating' ? { by: oneOf('rating'), damping: nonNegative } : { by: byAmount }),
  takesRatings: ({ by }) => by === 'rating',
};

const biases: Family = {
  type: 'Biases',
  fixed: [],
  rules: () => ({ damping: nonNegative }),
  takesRatings: () => true,
};

const descent = {
  rank: wholeNumber(1, 10_000),
  epochs: wholeNumber(1),
  learningRate: numberWhere('a number above 0', (value) => value > 0),
  seed,
};

const sgd: Family = {
  type: 'Sgd',
  fixed: [],
  rules: () => ({
    ...descent,
    reg: nonNegative,
    blocks: wholeNumber(1, 256),
    engine: oneOf('auto', 'native', 'spark'),
  }),
  takesRatings: () => true,
};

const lightfm: Family = {
  type: 'LightFm',
  fixed: [],
  extra: 'lightfm',
  rules: () => ({
    ...descent,
    loss: oneOf('warp', 'bpr', 'logistic'),
    userPenalty: nonNegative,
    itemPenalty: nonNegative,
  }),
  takesRatings: () => false,
};

const columnNames: Rule = {
  expected: 'a list of different column names',
  accepts: (value) => Array.isArray(value) && value.length > 0 && new Set(value).size === value.length,
};

const randomForest: Family = {
  type: 'RandomForest',
  fixed: ['target', 'features', 'prepare'],
  rules: () => ({
    target: text,
    features: columnNames,
    trees: wholeNumber(1),
    depth: wholeNumber(1, 30),
    bins: wholeNumber(2, 4096),
    partitions: wholeNumber(1),
    api: oneOf('dataframe', 'rdd'),
    seed,
  }),
  takesRatings: () => false,
  conflicts: (valuesOf) =>
    valuesOf('target')
      .filter((target) => valuesOf('features').flat().includes(target))
      .map((target) => ({ message: `randomForest: ${shown(target)} is the target, so it cannot be a feature too.` })),
};

export const FAMILIES: Readonly<Record<string, Family | undefined>> = {
  als,
  popularity,
  biases,
  sgd,
  lightfm,
  randomForest,
};
