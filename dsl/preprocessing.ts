import { NODE } from './hidden.js';
import { type Interaction, Interactions, type Preparation } from './interactions.js';
import { assertKind } from './kinds.js';
import { callSite, type Location } from './location.js';
import { type Holdout, type MergeRule, node, type TableNode } from './nodes.js';

/** A holdout, with the prepared rows to fit. */
export interface Round extends Holdout {
  readonly prepared: TableNode;
}

export type PrepareStep = (rows: TableNode) => TableNode;

/** Training rows, and the steps that were applied to them in turn. */
export interface Recipe {
  readonly train: TableNode;
  readonly steps: readonly PrepareStep[];
}

export function stepOf<Row extends Interaction>(prepare: Preparation<Row>): PrepareStep {
  return (rows) => {
    const prepared = prepare(new Interactions(rows));
    assertKind('What a preparation returns', prepared, 'interactions');
    return prepared[NODE];
  };
}

/**
 * What happens to rows after they are split. It is kept apart from the parts, so that train + validation is merged and
 * prepared as one set rather than put together from two.
 */
export class Preprocessing {
  constructor(
    private readonly merging?: { readonly rule: MergeRule; readonly at: Location },
    readonly steps: readonly PrepareStep[] = [],
  ) {}

  withMerge(rule: MergeRule): Preprocessing {
    return new Preprocessing({ rule, at: callSite() }, this.steps);
  }

  withStep(step: PrepareStep): Preprocessing {
    return new Preprocessing(this.merging, [...this.steps, step]);
  }

  merged(rows: TableNode): TableNode {
    return this.merging ? node('merge', { input: rows, rule: this.merging.rule }, this.merging.at) : rows;
  }

  prepared(train: TableNode): TableNode {
    return this.steps.reduce((rows, step) => step(rows), this.merged(train));
  }

  recipe(train: TableNode): Recipe {
    return { train, steps: [(rows) => this.merged(rows), ...this.steps] };
  }

  round(train: TableNode, heldOut: TableNode): Round {
    return { train, heldOut: this.merged(heldOut), prepared: this.prepared(train) };
  }
}
