import { type Family, withDefaults } from './family.js';
import { KIND, NODE, PREPARATIONS, RECIPE } from './hidden.js';
import { type FeatureNodes, type ModelNode, node, type TableNode, type Training } from './nodes.js';
import type { PrepareStep, Recipe } from './preprocessing.js';

type NamedSteps = Readonly<Record<string, PrepareStep>>;

/** An unfitted model. `Params` is what a report says of it; `Tunable` is what a search may vary. */
export class Model<Params = unknown, Tunable = unknown> {
  declare protected readonly types?: [Params, Tunable];
  readonly [KIND] = 'model';
  readonly [NODE]: ModelNode;
  /** For the winner of a search over preparations: all that it chose from. */
  readonly [PREPARATIONS]: NamedSteps | undefined;
  /** For the winner of a search: how its split merged and prepared the training rows. */
  readonly [RECIPE]: Recipe | undefined;

  constructor(declared: ModelNode, preparations?: NamedSteps, recipe?: Recipe) {
    this[NODE] = declared;
    this[PREPARATIONS] = preparations;
    this[RECIPE] = recipe;
  }
}

export function model<Params, Tunable>(
  family: Family,
  options: object,
  features: FeatureNodes = {},
): Model<Params, Tunable> {
  return new Model(node('model', { family, params: withDefaults(family.defaults, options), features }));
}

export function trainingOf(rows: TableNode, preparations: NamedSteps | undefined): Training {
  if (preparations === undefined) return { rows };
  return { byPreparation: Object.fromEntries(Object.entries(preparations).map(([name, step]) => [name, step(rows)])) };
}
