import { type Model, model } from './model.js';

export interface PopularityParams {
  /** An item's number of distinct users, or the total of its values. */
  by: 'users' | 'value';
}

export interface DampedParams {
  /** As many made-up ratings at the mean are added to the real ones, so that a few cannot make an extreme. */
  damping: number;
}

export interface RatingPopularityParams extends DampedParams {
  by: 'rating';
}

const DAMPING = 5;

/** Recommends the same items to everyone: those with the most users (the default), value, or damped mean rating. */
export function popularity(
  options: { readonly by: 'rating' } & Partial<DampedParams>,
): Model<RatingPopularityParams, DampedParams>;
export function popularity(options?: Partial<PopularityParams>): Model<PopularityParams, PopularityParams>;
export function popularity(options: { readonly by?: string } = {}): Model {
  return model('popularity', { by: 'users', ...(options.by === 'rating' && { damping: DAMPING }) }, options);
}

/** The baseline for ratings: the mean, plus a damped offset for the item and one for the user. */
export function biases(options: Partial<DampedParams> = {}): Model<DampedParams, DampedParams> {
  return model('biases', { damping: DAMPING }, options);
}
