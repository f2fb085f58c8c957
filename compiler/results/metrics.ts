import { type Fault, wholeNumber } from '../../dsl/rules.js';
import { MAX_K, METRICS_AT_K, WHOLE_METRICS } from '../../shared/metrics.js';
import { shown } from '../checks.js';
import { suggest } from '../suggest.js';

export const listLength = wholeNumber(1, MAX_K);

function checkMetric(metric: unknown): Fault[] {
  const [name = '', k, ...rest] = String(metric).split('@');
  const isAmong = (names: readonly string[]): boolean => names.includes(name);
  if (k === undefined ? isAmong(WHOLE_METRICS) : isAmong(METRICS_AT_K)) {
    const length = /^[1-9]\d*$/.test(k ?? '') && rest.length === 0 ? Number(k) : 0;
    if (k === undefined || (length >= 1 && length <= MAX_K)) return [];
    return [{ message: `In ${shown(metric)}, k must be a whole number from 1 to ${MAX_K}.` }];
  }
  if (isAmong(METRICS_AT_K)) return [{ message: `${shown(metric)} needs a list length.`, fix: `Write '${name}@10'.` }];
  const choices = [...METRICS_AT_K.map((each) => `${each}@${k ?? '10'}`), ...WHOLE_METRICS];
  return [{ message: `There is no metric ${shown(metric)}.`, fix: suggest(String(metric), choices) }];
}

export function checkMetrics(owner: string, metrics: unknown): Fault[] {
  if (Array.isArray(metrics) && metrics.length > 0) return metrics.flatMap(checkMetric);
  return [{ message: `${owner}: metrics must be a list such as ['ndcg@10'], not ${shown(metrics)}.` }];
}
