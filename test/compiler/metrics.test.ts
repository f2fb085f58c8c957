import { expect, test } from '@jest/globals';
import { checkMetrics } from '../../compiler/results/metrics.js';
import { METRICS_AT_K } from '../../shared/metrics.js';

test.each(METRICS_AT_K)('%s takes a k from 1 to 100,000', (name) => {
  expect(checkMetrics('evaluate', [`${name}@1`, `${name}@100000`])).toEqual([]);
  for (const metric of [`${name}@0`, `${name}@100001`]) {
    expect(checkMetrics('evaluate', [metric])).toEqual([
      { message: `In '${metric}', k must be a whole number from 1 to 100000.` },
    ]);
  }
});
