import type { Family } from './family.js';
import { KIND, NODE, type TYPES } from './hidden.js';
import { model } from './model.js';
import type { ModelNode } from './nodes.js';
import { listWhere, oneOf, seed, text, wholeNumber } from './rules.js';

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
  readonly [KIND]: 'regressor';
  readonly [NODE]: ModelNode;
  readonly [TYPES]?: [Target, Feature];
}

const FOREST: Family<ForestParams> = {
  name: 'randomForest',
  className: 'RandomForest',
  defaults: { trees: 20, depth: 5, bins: 32, partitions: 4, api: 'dataframe', seed: 0 },
  rules: {
    target: text,
    features: listWhere('a list of different column names', (names) => new Set(names).size === names.length),
    trees: wholeNumber(1),
    depth: wholeNumber(1, 30),
    bins: wholeNumber(2, 4096),
    partitions: wholeNumber(1),
    api: oneOf('dataframe', 'rdd'),
    seed,
  },
  capabilities: [],
  fixed: ['target', 'features', 'prepare'],
  conflicts: (valuesOf, shown) =>
    valuesOf('target')
      .filter((target) => valuesOf('features').flat().includes(target))
      .map((target) => ({ message: `randomForest: ${shown(target)} is the target, so it cannot be a feature too.` })),
};

/** Spark's random forest, for a split of a table. Columns of text and booleans are categories; null is allowed. */
export function randomForest<Target extends string, Feature extends string>(
  options: { readonly target: Target; readonly features: readonly Feature[] } & Partial<ForestSettings>,
): Regressor<NoInfer<Target>, NoInfer<Feature>> {
  return Object.freeze({ [KIND]: 'regressor' as const, [NODE]: model(FOREST, options)[NODE] });
}
