import { seededRandom } from '../../../pipelines/data/random.js';
import type { EmbeddingResult, GraphResult, ProfileResult, ScalingResult } from '../../../index.js';
import type { Spread } from '../../../report/kinds/scaling/types.js';
import { plain, protocol } from './results.js';

const LABELS = 10;

/** Clusters on a ring, but for the first point, which lies alone at the very centre. */
export function embedding(name = plain, size = 3000): EmbeddingResult {
  const random = seededRandom(1);
  const label = new Uint8Array(size).map((_, point) => point % LABELS);
  const along = (wave: (angle: number) => number): string => {
    const place = (point: number): number =>
      0.36 * wave((2 * Math.PI * point) / LABELS) + 0.09 * (random() + random() + random() - 1.5);
    const steps = new Uint16Array(size).map((_, point) => 65_535 * (0.5 + (point && place(point))));
    return Buffer.from(steps.buffer).toString('base64');
  };
  const names = Array.from({ length: size }, (_, point) => name(`Artist ${point}`)).join('\n');
  const values = Array.from({ length: LABELS }, (_, index) => ({
    label: name(`genre ${index}`),
    points: size / LABELS,
  }));
  return {
    kind: 'embedding',
    side: 'item',
    method: 'umap',
    seed: 0,
    total: 2 * size,
    sampled: size,
    explainedVariance: null,
    path: 'points',
    labels: {
      by: name('genre'),
      values,
      other: 0,
      unlabelled: 0,
      agreement: { neighbours: 10, plot: 0.8, factors: 0.9, chance: 0.1 },
    },
    points: {
      x: along(Math.cos),
      y: along(Math.sin),
      bounds: { x: [-1, 1], y: [-1, 1] },
      label: Buffer.from(label).toString('base64'),
      names,
    },
  };
}

export function scaling(name = plain): ScalingResult {
  const fractions = [0.1, 0.3, 1];
  const spread = (mean: number): Spread => ({ mean, sd: mean / 20, values: [mean * 0.95, mean, mean * 1.05] });
  const model = (cost: number, quality: number): ScalingResult['models'][string] => ({
    params: {},
    points: fractions.map((fraction) => ({
      fraction,
      engine: 'native',
      reused: 0,
      seconds: { fit: spread(cost * fraction), score: spread(fraction) },
      metrics: { 'ndcg@10': spread(quality * fraction ** 0.1) },
    })),
  });
  const sizes = fractions.map((fraction) => ({
    fraction,
    users: 1200 * fraction,
    items: 800,
    pairs: 90_000 * fraction,
    protocol,
  }));
  return {
    kind: 'scaling',
    repeats: 3,
    sizes,
    models: { [name('als')]: model(20, 0.2), [name('popular')]: model(0.4, 0.15) },
  };
}

export function profile(name = plain): ProfileResult {
  const quantiles = { min: 1, p1: 1, p5: 1, p25: 2, median: 4, p75: 9, p95: 30, p99: 80, max: 9000 };
  const day = (index: number): string => new Date(Date.UTC(2020, index)).toISOString();
  const none = { count: 0, extremes: [] };
  const histogram = Array.from({ length: 20 }, (_, bin) => ({
    from: 5 * bin,
    to: 5 * bin + 5,
    count: Math.round(40_000 / (bin + 1) ** 1.5),
  }));
  const degrees = {
    mean: 7.5,
    quantiles,
    cumulative: [1, 2, 4, 9, 30, 80, 9000].map((degree) => ({ degree, share: degree / (degree + 4) })),
  };
  const counts = { nulls: 3, distinct: 412 };
  return {
    kind: 'profile',
    rows: 90_000,
    interactions: {
      users: 1204,
      items: 800,
      pairs: 90_000,
      density: 0.0934,
      itemsPerUser: degrees,
      usersPerItem: degrees,
    },
    columns: {
      [name('country')]: {
        ...counts,
        kind: 'category',
        type: 'string',
        top: ['SE', 'constructor', '=1+1'].map((value, i) => ({ value: name(value), count: 900 - 200 * i })),
      },
      [name('plays')]: {
        ...counts,
        kind: 'number',
        type: 'int',
        nans: 0,
        infinities: 0,
        top: [{ value: 1, count: 20_000 }],
        distribution: {
          quantiles,
          histogram,
          mean: 8,
          sd: 30,
          outliers: { low: none, high: { count: 12, extremes: [{ value: 9000, count: 1 }] } },
        },
      },
      [name('time')]: {
        ...counts,
        kind: 'time',
        type: 'timestamp',
        top: [],
        distribution: {
          quantiles: {
            min: day(0),
            p1: day(0),
            p5: day(1),
            p25: day(2),
            median: day(4),
            p75: day(9),
            p95: day(15),
            p99: day(18),
            max: day(20),
          },
          histogram: histogram.map(({ count }, bin) => ({ from: day(bin), to: day(bin + 1), count })),
          outliers: { low: none, high: none },
        },
      },
    },
  };
}

export function graph(name = plain): GraphResult {
  const item = (index: number): { item: string; name: string } => ({
    item: `a${index}`,
    name: name(`Artist ${index}`),
  });
  const places = [1, 2, 3, 4, 5, 6];
  const unweighted = { top: places.map((place) => ({ ...item(place), score: 0.02 / place })) };
  const top = places.map((place) => ({ a: item(0), b: item(place), users: 300 - 30 * place }));
  return {
    kind: 'graph',
    users: 1204,
    items: 800,
    edges: 90_000,
    path: 'nodes',
    degree: places.map((place) => ({ ...item(place), users: 600 / place, value: 9000 / place })),
    pageRank: { damping: 0.85, directed: { unweighted, weighted: null }, twoWay: { unweighted, weighted: null } },
    components: { count: 1, largest: [{ users: 1204, items: 800, examples: [item(1), item(2)] }] },
    pairs: {
      top,
      by: name('country'),
      groups: [{ value: name('SE'), users: 500, top }],
      cap: { maxPerUser: 500, users: 2, edges: 1400 },
    },
  };
}
