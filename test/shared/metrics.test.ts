/** test/jobs/scoring/test_metric_vectors.py holds the job to the same vectors. */
import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { checkMetrics } from '../../compiler/results/metrics.js';
import {
  ERROR_METRICS,
  isMetricIn,
  LOWER_IS_BETTER,
  MAX_K,
  METRICS_AT_K,
  WHOLE_METRICS,
} from '../../shared/metrics.js';

const { maxK, metrics, refused } = JSON.parse(
  readFileSync(new URL('../vectors/metrics.json', import.meta.url), 'utf8'),
);

test('the metrics, their directions and the limit on k are those of the vectors', () => {
  const declared = [...METRICS_AT_K.map((name) => `${name}@k`), ...WHOLE_METRICS].map((metric) => ({
    metric,
    better: isMetricIn(LOWER_IS_BETTER, metric) ? 'lower' : 'higher',
    isError: isMetricIn(ERROR_METRICS, metric),
  }));
  expect(declared).toEqual(metrics);
  expect(MAX_K).toBe(maxK);
});

test('the compiler accepts every metric at both ends of k', () => {
  const texts = metrics.flatMap(({ metric }) => [1, maxK].map((k) => metric.replace('@k', `@${k}`)));
  expect(checkMetrics('evaluate', texts)).toEqual([]);
});

test.each(refused)("the compiler refuses '%s'", (metric) => {
  expect(checkMetrics('evaluate', [metric])).toHaveLength(1);
});
