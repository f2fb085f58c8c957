/** Checks the results of analyses as they arrive. */
import { z } from 'zod';
import type { ProtocolReport } from '../results.js';
import type { Distribution, Frequency, Quantiles } from './profile.js';

const object = z.looseObject;
const count = z.int().nonnegative();
const number = z.number();
const text = z.string();

function frequencies<Value>(value: z.ZodType<Value>): z.ZodType<Frequency<Value>[]> {
  return z.array(object({ value, count }));
}

function quantiles<Value>(value: z.ZodType<Value>): z.ZodType<Quantiles<Value>> {
  return z.record(z.enum(['min', 'p1', 'p5', 'p25', 'median', 'p75', 'p95', 'p99', 'max']), value);
}

function distribution<Value>(value: z.ZodType<Value>): z.ZodType<Distribution<Value>> {
  const outliers = object({ count, extremes: frequencies(value) });
  return object({
    quantiles: quantiles(value),
    histogram: z.array(object({ from: value, to: value, count })),
    outliers: object({ low: outliers, high: outliers }),
  });
}

const counts = { type: text, nulls: count, distinct: count };

const column = z.discriminatedUnion('kind', [
  object({
    kind: z.literal('number'),
    ...counts,
    top: frequencies(number),
    nans: count,
    infinities: count,
    distribution: distribution(number)
      .and(object({ mean: number, sd: number.nullable() }))
      .nullable(),
  }),
  object({ kind: z.literal('time'), ...counts, top: frequencies(text), distribution: distribution(text).nullable() }),
  object({ kind: z.literal('category'), ...counts, top: frequencies(text) }),
]);

const degrees = object({
  mean: number,
  quantiles: quantiles(number),
  cumulative: z.array(object({ degree: count, share: number })),
}).nullable();

const profile = object({
  kind: z.literal('profile'),
  rows: count,
  columns: z.record(text, column),
  interactions: object({
    users: count,
    items: count,
    pairs: count,
    density: number,
    itemsPerUser: degrees,
    usersPerItem: degrees,
  }).nullable(),
});

const item = { item: text, name: text.nullable() };
const pageRank = object({ top: z.array(object({ ...item, score: number })) });
const pageRanks = object({ unweighted: pageRank, weighted: pageRank.nullable() });
const topPairs = z.array(object({ a: object(item), b: object(item), users: count }));

const graph = object({
  kind: z.literal('graph'),
  users: count,
  items: count,
  edges: count,
  degree: z.array(object({ ...item, users: count, value: number })),
  pageRank: object({ damping: number, directed: pageRanks, twoWay: pageRanks }),
  components: object({
    count,
    largest: z.array(object({ users: count, items: count, examples: z.array(object(item)) })),
  }),
  pairs: object({
    top: topPairs,
    by: text.nullable(),
    groups: z.array(object({ value: text, users: count, top: topPairs })),
    cap: object({ maxPerUser: count, users: count, edges: count }).nullable(),
  }).nullable(),
  path: text,
});

const two = z.tuple([number, number]);

const embedding = object({
  kind: z.literal('embedding'),
  side: z.enum(['user', 'item']),
  method: z.enum(['umap', 'pca']),
  seed: count,
  total: count,
  sampled: count,
  explainedVariance: two.nullable(),
  labels: object({
    by: text,
    values: z.array(object({ label: text, points: count })),
    other: count,
    unlabelled: count,
    agreement: object({ neighbours: count, plot: number, factors: number, chance: number }).nullable(),
  }).nullable(),
  points: object({ x: text, y: text, bounds: object({ x: two, y: two }), label: text, names: text }),
  path: text,
});

export const protocol: z.ZodType<ProtocolReport> = object({
  excludeSeen: z.boolean(),
  relevantFrom: number.nullable(),
  candidates: z.enum(['all', 'heldOut', 'listed']),
  merge: text,
  users: count,
  coldUsers: count,
  pairs: count,
  coldPairs: count,
  sharedPairs: count,
  nonPositivePairs: count.optional(),
  rules: z.array(text),
});

const spread = object({ mean: number, sd: number.nullable(), values: z.array(number) });

export const epochs = z.array(object({ loss: number, rmse: number, learningRate: number })).optional();

export const caveats = z.array(object({ code: text, message: text, rows: count.optional() })).optional();

const scalingPoint = object({
  fraction: number,
  engine: text,
  reused: count,
  seconds: object({ fit: spread, score: spread }),
  metrics: z.record(text, spread),
  epochs,
});

const scaling = object({
  kind: z.literal('scaling'),
  repeats: count,
  sizes: z.array(object({ fraction: number, users: count, items: count, pairs: count, protocol })),
  models: z.record(text, object({ params: z.record(text, z.unknown()), points: z.array(scalingPoint), caveats })),
});

export const analysisSchemas = [profile, graph, embedding, scaling] as const;
