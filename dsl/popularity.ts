import { type Model, model } from './model.js';

export interface PopularityParams {
  by: 'users';
}

/** Recommends the items with the most distinct users to everyone. */
export function popularity(): Model<PopularityParams, PopularityParams> {
  return model('popularity', { by: 'users' }, {});
}
