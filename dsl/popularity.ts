import type { Family } from './family.js';
import { type Model, model } from './model.js';
import { nonNegative, oneOf } from './rules.js';

export interface PopularityParams {
  /** An item's number of distinct users, or the total of its values. */
  by: 'users' | 'value';
}

export interface DampedParams {
  /** This many ratings at the global mean are added to the real ones, which pulls rare items toward it. */
  damping: number;
}

export interface RatingPopularityParams extends DampedParams {
  by: 'rating';
}

export type PopularityOptions<By extends PopularityParams['by'] | 'rating' = PopularityParams['by']> = {
  readonly by?: By;
} & ([By] extends ['rating'] ? Partial<DampedParams> : unknown);

const BIASES: Family<DampedParams> = {
  name: 'biases',
  className: 'Biases',
  defaults: { damping: 5 },
  rules: { damping: nonNegative },
  capabilities: ['ratings', 'save'],
};

const BY_AMOUNT: Family<PopularityParams> = {
  name: 'popularity',
  className: 'Popularity',
  defaults: { by: 'users' },
  // Ratings and amounts are merged differently, so a search cannot go from one to the other.
  rules: { by: { ...oneOf('users', 'value'), expected: "'users' or 'value' (or, outside a search, 'rating')" } },
  capabilities: ['save'],
  isPopularityBaseline: (valuesOf) => valuesOf('by').every((by) => by === 'users'),
};

const BY_RATING: Family<RatingPopularityParams> = {
  ...BY_AMOUNT,
  defaults: { by: 'rating', ...BIASES.defaults },
  rules: { by: oneOf('rating'), ...BIASES.rules },
  capabilities: ['ratings', 'save'],
};

/** Recommends the same items to everyone: those with the most users (the default), value, or damped mean rating. */
export function popularity<By extends PopularityParams['by'] | 'rating' = PopularityParams['by']>(
  options?: PopularityOptions<By>,
): [By] extends ['rating'] ? Model<RatingPopularityParams, DampedParams> : Model<PopularityParams, PopularityParams>;
export function popularity(options: { readonly by?: string } = {}): Model {
  return model(options.by === 'rating' ? BY_RATING : BY_AMOUNT, options);
}

/** The baseline for ratings: the mean, plus a damped offset for the item and one for the user. */
export function biases(options: Partial<DampedParams> = {}): Model<DampedParams, DampedParams> {
  return model(BIASES, options);
}
