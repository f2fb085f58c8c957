import type { Family } from './family.js';
import { type Model, model } from './model.js';
import { factorCount, flag, nonNegative, oneOf, seed, wholeNumber } from './rules.js';

interface SharedSettings {
  /** The number of latent factors of each user and item. */
  rank: number;
  /** The strength of the L2 penalty on the factors. */
  reg: number;
  /** How often both sides are solved. */
  iterations: number;
  /** Keeps every factor at zero or above. */
  nonnegative: boolean;
  /** `'native'` fits within one Spark task, `'mllib'` across many; `'auto'` picks by the memory needed. */
  engine: 'auto' | 'native' | 'mllib';
  /** Decides the starting factors. */
  seed: number;
}

interface ImplicitSettings extends SharedSettings {
  /** A pair's confidence is 1 + alpha × |value|. */
  alpha: number;
  /** What `reg` is multiplied by: the row count (as in MLlib), nothing, or the total confidence. */
  penalty: 'count' | 'plain' | 'frequency';
}

interface ExplicitSettings extends SharedSettings {
  /** What `reg` is multiplied by: the row count (as in MLlib), or nothing. */
  penalty: 'count' | 'plain';
}

export interface ImplicitAlsParams extends ImplicitSettings {
  feedback: 'implicit';
}

export interface ExplicitAlsParams extends ExplicitSettings {
  feedback: 'explicit';
}

type AlsParams<Feedback> = [Feedback] extends ['explicit'] ? ExplicitAlsParams : ImplicitAlsParams;
type AlsSettings<Feedback> = Omit<AlsParams<Feedback>, 'feedback'>;

export type AlsOptions<Feedback extends 'implicit' | 'explicit' = 'implicit'> = Partial<AlsSettings<Feedback>> & {
  /** Whether values are amounts, such as play counts (the default), or ratings. */
  readonly feedback?: Feedback;
};

const DEFAULTS = {
  rank: 10,
  reg: 0.1,
  iterations: 10,
  penalty: 'count',
  nonnegative: false,
  engine: 'auto',
  seed: 0,
} as const;

const MAIN_RULES = { feedback: oneOf('implicit', 'explicit'), rank: factorCount, reg: nonNegative };

const EXPLICIT: Family<ExplicitAlsParams> = {
  name: 'als',
  className: 'Als',
  defaults: { feedback: 'explicit', ...DEFAULTS },
  rules: {
    ...MAIN_RULES,
    iterations: wholeNumber(1),
    penalty: oneOf('count', 'plain'),
    nonnegative: flag,
    engine: oneOf('auto', 'native', 'mllib'),
    seed,
  },
  capabilities: ['factors', 'foldIn', 'ratings', 'save'],
  fixed: ['feedback'],
  conflicts: (valuesOf, shown) =>
    valuesOf('penalty')
      .filter((penalty) => penalty !== 'count' && valuesOf('engine').includes('mllib'))
      .map((penalty) => ({
        message: `als: the 'mllib' engine cannot do the ${shown(penalty)} penalty.`,
        fix: "Use penalty: 'count', or engine: 'native'.",
      })),
};

const IMPLICIT: Family<ImplicitAlsParams> = {
  ...EXPLICIT,
  defaults: { feedback: 'implicit', ...DEFAULTS, alpha: 1 },
  rules: { ...MAIN_RULES, alpha: nonNegative, ...EXPLICIT.rules, penalty: oneOf('count', 'plain', 'frequency') },
  capabilities: ['factors', 'foldIn', 'save'],
};

/**
 * Alternating least squares. The defaults are MLlib's: rank 10, reg 0.1, alpha 1, 10 iterations.
 *
 * @example als({ rank: 64, reg: 0.05, alpha: 10 })
 */
export function als<Feedback extends 'implicit' | 'explicit' = 'implicit'>(
  options: AlsOptions<Feedback> = {},
): Model<AlsParams<NoInfer<Feedback>>, AlsSettings<NoInfer<Feedback>>> {
  return model(options.feedback === 'explicit' ? EXPLICIT : IMPLICIT, options);
}
