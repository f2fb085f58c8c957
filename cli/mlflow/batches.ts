import type { Entry, Metric } from './runs.js';

export interface Batch {
  readonly params: readonly Entry[];
  readonly tags: readonly Entry[];
  readonly metrics: readonly Metric[];
}

// A request holds at most 1,000 entries and 1 MB, and one value can take 30 kB: 5,000 characters of six bytes.
const MAX_ENTRIES = 10;
const MAX_METRICS = 300;

/** Splits the entries into ordered batches that are within MLflow's limits at any content. */
export function inBatches({ params, tags, metrics }: Batch): Batch[] {
  const count = Math.max(params.length / MAX_ENTRIES, tags.length / MAX_ENTRIES, metrics.length / MAX_METRICS);
  return Array.from({ length: Math.ceil(count) }, (_, index) => {
    const share = <T>(all: readonly T[], size: number): T[] => all.slice(index * size, (index + 1) * size);
    return {
      params: share(params, MAX_ENTRIES),
      tags: share(tags, MAX_ENTRIES),
      metrics: share(metrics, MAX_METRICS),
    };
  });
}
