/** What each metric means to a reader who has not met it. */
import { isMetricIn, LOWER_IS_BETTER, type MetricName } from '../../shared/metrics.js';

const MEANINGS: Readonly<Record<string, string>> = {
  precision: 'the share of the top K that the user went on to choose',
  recall: "the share of a user's held-out items that are in their top K",
  ndcg: "how high a user's held-out items stand in their top K, from 0 to 1",
  map: 'the mean precision at each hit in the top K',
  mapAll: 'the mean precision at each hit in the top K, over all held-out items',
  mrr: 'one over the place of the first hit in the top K',
  hitRate: 'the share of users with a hit in their top K',
  hits: "the number of held-out items in the users' top K",
  hitPosition: 'how far down the top K the hits stand',
  auc: 'the chance that a held-out item ranks above another item',
  mpr: 'how far down the whole ranking the held-out items stand',
  mse: 'the mean squared error of the predictions',
  rmse: 'the root mean squared error of the predictions',
  mae: 'the mean absolute error of the predictions',
  coverage: "the share of the items that are in someone's top K",
  gini: 'how unevenly the top K lists spread over the items',
  novelty: 'how little known the items in the top K are, in bits',
} satisfies Record<MetricName, string>;

/** 1 if more of it is better, and -1 if less is. */
export function directionOf(metric: string): 1 | -1 {
  return isMetricIn(LOWER_IS_BETTER, metric) ? -1 : 1;
}

export function whichIsBetter(metric: string): string {
  return `${directionOf(metric) > 0 ? 'higher' : 'lower'} is better`;
}

export function metricTitle(metric: string): string {
  return `${metric} (${whichIsBetter(metric)})`;
}

export function explainMetric(metric: string): string {
  const [family = '', k = ''] = metric.split('@');
  const meaning = MEANINGS[family];
  return `${meaning ? `${metric} is ${meaning.replace('K', k)}` : metric}; ${whichIsBetter(metric)}.`;
}

/** Ties keep their order. */
export function bestFirst<Entry>(
  entries: readonly Entry[],
  metric: string,
  valueOf: (entry: Entry) => number,
): Entry[] {
  return entries.toSorted((a, b) => directionOf(metric) * (valueOf(b) - valueOf(a)));
}
