import { optionalTable } from './attribute.js';
import type { Family } from './family.js';
import type { Id } from './interactions.js';
import { type Model, model } from './model.js';
import { factorCount, nonNegative, oneOf, positive, seed, wholeNumber } from './rules.js';
import type { Table } from './table.js';

export interface LightFmParams {
  loss: 'warp' | 'bpr' | 'logistic';
  /** The number of latent factors: the library's `no_components`. */
  rank: number;
  epochs: number;
  learningRate: number;
  /** The L2 penalty on the users' side: the library's `user_alpha`. */
  userPenalty: number;
  /** The L2 penalty on the items' side: the library's `item_alpha`. */
  itemPenalty: number;
  seed: number;
}

/** Every column but the id is a feature: a category if it holds text or booleans, an amount if it holds numbers. */
interface FeatureTables<User, Item> {
  readonly userFeatures?: Table<User>;
  readonly itemFeatures?: Table<Item>;
}

const LIGHTFM: Family<LightFmParams> = {
  name: 'lightfm',
  className: 'LightFm',
  defaults: { loss: 'warp', rank: 10, epochs: 10, learningRate: 0.05, userPenalty: 0, itemPenalty: 0, seed: 0 },
  rules: {
    rank: factorCount,
    epochs: wholeNumber(1),
    learningRate: positive,
    seed,
    loss: oneOf('warp', 'bpr', 'logistic'),
    userPenalty: nonNegative,
    itemPenalty: nonNegative,
  },
  capabilities: ['factors', 'save'],
  extra: 'lightfm',
};

/** The LightFM library, for implicit feedback. A pair counts as positive if its value is above 0. */
export function lightfm<User extends { user: Id | null }, Item extends { item: Id | null }>(
  options: Partial<LightFmParams> & FeatureTables<User, Item> = {},
): Model<LightFmParams, LightFmParams> {
  const { userFeatures, itemFeatures, ...params } = options;
  return model(LIGHTFM, params, {
    user: optionalTable('lightfm: userFeatures', userFeatures),
    item: optionalTable('lightfm: itemFeatures', itemFeatures),
  });
}
