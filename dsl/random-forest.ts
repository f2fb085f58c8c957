import type { ModelNode } from './nodes.js';
import { NODE, REGRESSOR, type TYPES } from './hidden.js';
import { model } from './model.js';

export interface ForestSettings {
  trees: number;
  /** The most splits on a path from a tree's root. */
  depth: number;
  /** The most places at which a column is tried for a split. A column with more categories is target-encoded. */
  bins: number;
  /** The number of Spark partitions that the training rows are fitted in. */
  partitions: number;
  /** Which of Spark's two APIs fits and predicts. */
  api: 'dataframe' | 'rdd';
  seed: number;
}

export interface ForestParams<Target extends string = string, Feature extends string = string> extends ForestSettings {
  target: Target;
  features: readonly Feature[];
}

/** An unfitted model that predicts one column of a table from others. */
export interface Regressor<Target extends string = string, Feature extends string = string> {
  /** Not under `NODE`, or a regressor would pass for a recommender. */
  readonly [REGRESSOR]: ModelNode;
  readonly [TYPES]?: [Target, Feature];
}

const DEFAULTS: ForestSettings = { trees: 20, depth: 5, bins: 32, partitions: 4, api: 'dataframe', seed: 0 };

/** Spark's random forest, for a split of a table. Columns of text and booleans are categories; null is allowed. */
export function randomForest<Target extends string, Feature extends string>(
  options: { readonly target: Target; readonly features: readonly Feature[] } & Partial<ForestSettings>,
): Regressor<NoInfer<Target>, NoInfer<Feature>> {
  return Object.freeze({ [REGRESSOR]: model('randomForest', { ...DEFAULTS }, options)[NODE] });
}
