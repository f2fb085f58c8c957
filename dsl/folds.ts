import { assertKind } from './kinds.js';
import type { TableNode } from './nodes.js';
import { CUT, DEALT, NODE, ROUNDS, PREPROCESSING } from './hidden.js';
import type { Interaction, Interactions, MergeRuleFor, Preparation } from './interactions.js';
import { node } from './node.js';
import type { Split } from './split.js';
import { type Round, stepOf, Preprocessing } from './preprocessing.js';

export interface FoldOptions {
  /** By default 5. */
  readonly count?: number;
  /** Whether users (the default) or single rows are dealt into folds. */
  readonly by?: 'users' | 'rows';
  /** For folds of users: the share of each held-out user's rows that stays in train. By default half. */
  readonly returned?: number;
  readonly seed?: number;
}

export const FOLD_COUNT = { default: 5, most: 100 };

interface Dealt {
  readonly assigned: TableNode;
  readonly count: number;
}

/** Cross-validation: give it to a search in place of a split. */
export class Folds<out Row extends Interaction = Interaction> {
  declare protected readonly row?: Row;
  readonly [DEALT]: Dealt;
  readonly [PREPROCESSING]: Preprocessing;

  constructor(dealt: Dealt, preprocessing: Preprocessing) {
    this[DEALT] = dealt;
    this[PREPROCESSING] = preprocessing;
  }

  /** Merges repeated pairs on both sides of each fold. */
  merge(rule: MergeRuleFor<Row>): Folds<Row> {
    return new Folds(this[DEALT], this[PREPROCESSING].withMerge(rule));
  }

  /** Applies a step to the training side of each fold alone. */
  prepareTrain(prepare: Preparation<Row>): Folds<Row> {
    return new Folds(this[DEALT], this[PREPROCESSING].withStep(stepOf(prepare)));
  }

  get [ROUNDS](): Round[] {
    const { assigned, count } = this[DEALT];
    const side = (fold: number, heldOut: boolean): TableNode =>
      node('fold', { input: assigned, fold, heldOut }, assigned.at);
    // A wrong count still makes a round, so that the compiler reaches it and says so.
    const length = count >= 2 && count <= FOLD_COUNT.most ? count : 1;
    return Array.from({ length }, (_, fold) => this[PREPROCESSING].round(side(fold, false), side(fold, true)));
  }
}

/** Deals interactions into folds. Of a split it takes train + validation, with its merging and preparation. */
export function folds<Row extends Interaction>(
  source: Interactions<Row> | Split<Row>,
  options: FoldOptions = {},
): Folds<Row> {
  if (!(CUT in source)) assertKind('What folds deals', source, 'interactions');
  const [input, preprocessing] =
    CUT in source ? [source[CUT].refit, source[PREPROCESSING]] : [source[NODE], new Preprocessing()];
  const count = options.count ?? FOLD_COUNT.default;
  return new Folds({ assigned: node('folds', { input, options: { ...options, count } }), count }, preprocessing);
}
