import { ASSIGNMENT, KIND, NODE, PARTS, PREPROCESSING, ROUNDS } from './hidden.js';
import type { Interaction, Interactions, MergeRuleFor, Preparation } from './interactions.js';
import { assertKind } from './kinds.js';
import { node, type TableNode } from './nodes.js';
import { Preprocessing, type Round, stepOf } from './preprocessing.js';
import type { Split } from './split.js';

export interface FoldOptions {
  /** By default 5. */
  readonly count?: number;
  /** Whether users (the default) or single rows are assigned to folds. */
  readonly by?: 'users' | 'rows';
  /** For folds of users: the share of each held-out user's rows that stays in train. By default half. */
  readonly returned?: number;
  readonly seed?: number;
}

export const FOLD_COUNT = { default: 5, max: 100 };

interface Assignment {
  readonly assigned: TableNode;
  readonly count: number;
}

/** Cross-validation: give it to a search in place of a split. */
export class Folds<out Row extends Interaction = Interaction> {
  declare protected readonly row?: Row;
  readonly [KIND] = 'folds';
  readonly [ASSIGNMENT]: Assignment;
  readonly [PREPROCESSING]: Preprocessing;

  constructor(assignment: Assignment, preprocessing: Preprocessing) {
    this[ASSIGNMENT] = assignment;
    this[PREPROCESSING] = preprocessing;
  }

  /** Merges repeated pairs on both sides of each fold. */
  merge(rule: MergeRuleFor<Row>): Folds<Row> {
    return new Folds(this[ASSIGNMENT], this[PREPROCESSING].withMerge(rule));
  }

  /** Applies a step to the training side of each fold alone. */
  prepareTrain(prepare: Preparation<Row>): Folds<Row> {
    return new Folds(this[ASSIGNMENT], this[PREPROCESSING].withStep(stepOf(prepare)));
  }

  get [ROUNDS](): Round[] {
    const { assigned, count } = this[ASSIGNMENT];
    const side = (fold: number, heldOut: boolean): TableNode =>
      node('fold', { input: assigned, fold, heldOut }, assigned.at);
    // A wrong count still makes a round, so that the compiler reaches it and says so.
    const length = count >= 2 && count <= FOLD_COUNT.max ? count : 1;
    return Array.from({ length }, (_, fold) => this[PREPROCESSING].round(side(fold, false), side(fold, true)));
  }
}

/** Assigns interactions to folds. Of a split it takes train + validation, with its merging and preparation. */
export function folds<Row extends Interaction>(
  source: Interactions<Row> | Split<Row>,
  options: FoldOptions = {},
): Folds<Row> {
  if (!(PARTS in source)) assertKind('What folds deals', source, 'interactions');
  const [input, preprocessing] =
    PARTS in source ? [source[PARTS].refit, source[PREPROCESSING]] : [source[NODE], new Preprocessing()];
  const count = options.count ?? FOLD_COUNT.default;
  return new Folds({ assigned: node('folds', { input, options: { ...options, count } }), count }, preprocessing);
}
