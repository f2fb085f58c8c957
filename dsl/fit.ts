import { demand } from './demand.js';
import type { FitNode } from './graph.js';
import type { Interactions } from './interactions.js';
import { type Model, trainingOf } from './model.js';
import { node } from './node.js';

export interface Fitted<Params = unknown> {
  readonly node: FitNode;
  /** Carries the parameters for the report's type. It has no value. */
  readonly params?: Params;
}

/** A fitted model, saved in the layout of MLlib's `ALSModel` together with its id maps. */
export function fit<Params>(model: Model<Params>, interactions: Interactions): Fitted<Params> {
  demand('The first argument of fit', model, 'model');
  demand('The second argument of fit', interactions, 'interactions');
  const rows = interactions.node;
  return Object.freeze({
    node: node('fit', { model: model.node, rows, training: trainingOf(rows, model.preparations) }),
  });
}
