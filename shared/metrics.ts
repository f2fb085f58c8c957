/** The metrics. test/vectors/metrics.json holds this file and the job's scoring/metrics.py to each other. */

export const METRICS_AT_K = [
  'precision',
  'recall',
  'ndcg',
  'map',
  'mapAll',
  'mrr',
  'hitRate',
  'hits',
  'hitPosition',
  'rmse',
  'coverage',
  'gini',
  'novelty',
] as const;

export const WHOLE_METRICS = ['mpr', 'auc', 'rmse', 'mse', 'mae'] as const;

/** These compare predicted values with held-out ones, so a regressor can have them too. */
export const ERROR_METRICS = ['mse', 'rmse', 'mae'] as const;

export type MetricName = (typeof METRICS_AT_K | typeof WHOLE_METRICS)[number];

export const LOWER_IS_BETTER: readonly MetricName[] = ['hitPosition', 'mpr', 'gini', ...ERROR_METRICS];

/** The longest list that a metric or a recommendation may ask for. */
export const MAX_K = 100_000;

/** Whether a metric such as `ndcg@10` has one of these names. */
export function isMetricIn(names: readonly MetricName[], metric: string): boolean {
  return names.some((name) => name === metric.split('@')[0]);
}
