import type { Family } from './family.js';
import { type Model, model } from './model.js';
import { factorCount, nonNegative, oneOf, positive, seed, wholeNumber } from './rules.js';

export interface SgdParams {
  /** The number of latent factors of each user and item. */
  rank: number;
  /** The strength of the L2 penalty. */
  reg: number;
  /** The first step size. An epoch that raises the loss is undone and run again with a shorter one. */
  learningRate: number;
  /** The number of passes over the training rows. */
  epochs: number;
  /** d: the matrix is cut into d × d blocks, of which d are updated at once. */
  blocks: number;
  /** `'spark'` gives each block a task and `'native'` a thread, with the same result; `'auto'` picks by memory. */
  engine: 'auto' | 'native' | 'spark';
  seed: number;
}

const SGD: Family<SgdParams> = {
  name: 'sgd',
  className: 'Sgd',
  defaults: { rank: 10, reg: 0.1, learningRate: 0.01, epochs: 20, blocks: 2, engine: 'auto', seed: 0 },
  rules: {
    rank: factorCount,
    epochs: wholeNumber(1),
    learningRate: positive,
    seed,
    reg: nonNegative,
    blocks: wholeNumber(1, 256),
    engine: oneOf('auto', 'native', 'spark'),
  },
  capabilities: ['factors', 'ratings', 'save'],
};

/** Factors and biases for ratings, by stratified stochastic gradient descent. The report has each epoch's loss. */
export function sgd(options: Partial<SgdParams> = {}): Model<SgdParams, SgdParams> {
  return model(SGD, options);
}
