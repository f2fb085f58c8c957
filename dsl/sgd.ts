import { type Model, model } from './model.js';

export interface SgdParams {
  rank: number;
  reg: number;
  /** The first step size. An epoch that raises the loss is undone and run again with a shorter one. */
  learningRate: number;
  epochs: number;
  /** d: the matrix is cut into d × d blocks, of which d are updated at once. */
  blocks: number;
  /** `'spark'` gives each block a task and `'native'` a thread, with the same result; `'auto'` picks by memory. */
  engine: 'auto' | 'native' | 'spark';
  seed: number;
}

const DEFAULTS: SgdParams = { rank: 10, reg: 0.1, learningRate: 0.01, epochs: 20, blocks: 2, engine: 'auto', seed: 0 };

/** Factors and biases for ratings, by stratified stochastic gradient descent. The report has each epoch's loss. */
export function sgd(options: Partial<SgdParams> = {}): Model<SgdParams, SgdParams> {
  return model('sgd', { ...DEFAULTS }, options);
}
