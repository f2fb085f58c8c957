/** The registry of models. The package exports all of it. */
export { als, type AlsOptions, type ExplicitAlsParams, type ImplicitAlsParams } from './als.js';
export { lightfm, type LightFmParams } from './lightfm.js';
export {
  biases,
  type DampedParams,
  popularity,
  type PopularityOptions,
  type PopularityParams,
  type RatingPopularityParams,
} from './popularity.js';
export { type ForestParams, randomForest, type Regressor } from './random-forest.js';
export { sgd, type SgdParams } from './sgd.js';
