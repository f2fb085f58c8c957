import { type Model, model } from './model.js';

interface SharedSettings {
  rank: number;
  reg: number;
  iterations: number;
  /** Keeps every factor at zero or above. */
  nonnegative: boolean;
  /** `'native'` fits within one Spark task, `'mllib'` across many; `'auto'` picks by the memory needed. */
  engine: 'auto' | 'native' | 'mllib';
  seed: number;
}

interface ImplicitSettings extends SharedSettings {
  /** A pair's confidence is 1 + alpha × |value|. */
  alpha: number;
  /** What `reg` is multiplied by: the row count (as in MLlib), nothing, or the total confidence. */
  penalty: 'count' | 'plain' | 'frequency';
}

interface ExplicitSettings extends SharedSettings {
  /** What `reg` is multiplied by: the row count (as in MLlib), or nothing. */
  penalty: 'count' | 'plain';
}

export interface ImplicitAlsParams extends ImplicitSettings {
  feedback: 'implicit';
}

export interface ExplicitAlsParams extends ExplicitSettings {
  feedback: 'explicit';
}

const DEFAULTS = { rank: 10, reg: 0.1, iterations: 10, penalty: 'count', nonnegative: false, engine: 'auto', seed: 0 };

/** Alternating least squares. The defaults are MLlib's: rank 10, reg 0.1, alpha 1, 10 iterations. */
export function als(
  options: { readonly feedback: 'explicit' } & Partial<ExplicitSettings>,
): Model<ExplicitAlsParams, Omit<ExplicitAlsParams, 'feedback'>>;
export function als(
  options?: Partial<ImplicitAlsParams>,
): Model<ImplicitAlsParams, Omit<ImplicitAlsParams, 'feedback'>>;
export function als(options: { readonly feedback?: string } = {}): Model {
  const alpha = options.feedback === 'explicit' ? {} : { alpha: 1 };
  return model('als', { feedback: 'implicit', ...DEFAULTS, ...alpha }, options);
}
