import { z } from 'zod';
import { each, fact, fields, measured, type Outline } from '../../compare/outline.js';
import type { ResultKind } from '../kind.js';
import * as is from '../schemas.js';
import { profileBlocks, profileInTerminal } from './section.js';
import type { ColumnProfile, ProfileResult } from './types.js';

function distributionFields(column: ColumnProfile): Record<string, Outline> {
  if (column.kind === 'category' || !column.distribution) return {};
  if (column.kind === 'time') {
    const { min, median, max } = column.distribution.quantiles;
    return { min: fact(min), median: fact(median), max: fact(max) };
  }
  const { mean, sd, quantiles } = column.distribution;
  const { min, median, max } = quantiles;
  return { mean: measured(mean), sd: measured(sd), min: measured(min), median: measured(median), max: measured(max) };
}

function outline({ rows, columns, interactions }: ProfileResult): Outline {
  const pairs = interactions && {
    users: measured(interactions.users),
    items: measured(interactions.items),
    pairs: measured(interactions.pairs),
    density: measured(interactions.density),
  };
  const outlines = each(columns, (column) => {
    const counts = { type: fact(column.type), nulls: measured(column.nulls), distinct: measured(column.distinct) };
    return { ...fields({ ...counts, ...distributionFields(column) }, column.type), details: column };
  });
  return { ...fields({ rows: measured(rows), ...pairs, columns: outlines }), details: interactions };
}

function frequencies<Value>(value: z.ZodType<Value>) {
  return z.array(is.object({ value, count: is.count }));
}

function quantiles<Value>(value: z.ZodType<Value>) {
  return z.record(z.enum(['min', 'p1', 'p5', 'p25', 'median', 'p75', 'p95', 'p99', 'max']), value);
}

function distribution<Value>(value: z.ZodType<Value>) {
  const outliers = is.object({ count: is.count, extremes: frequencies(value) });
  return is.object({
    quantiles: quantiles(value),
    histogram: z.array(is.object({ from: value, to: value, count: is.count })),
    outliers: is.object({ low: outliers, high: outliers }),
  });
}

const counts = { type: z.string(), nulls: is.count, distinct: is.count };

const column = z.discriminatedUnion('kind', [
  is.object({
    kind: z.literal('number'),
    ...counts,
    top: frequencies(z.number()),
    nans: is.count,
    infinities: is.count,
    distribution: distribution(z.number())
      .and(is.object({ mean: z.number(), sd: z.number().nullable() }))
      .nullable(),
  }),
  is.object({
    kind: z.literal('time'),
    ...counts,
    top: frequencies(z.string()),
    distribution: distribution(z.string()).nullable(),
  }),
  is.object({ kind: z.literal('category'), ...counts, top: frequencies(z.string()) }),
]);

const degrees = is
  .object({
    mean: z.number(),
    quantiles: quantiles(z.number()),
    cumulative: z.array(is.object({ degree: is.count, share: z.number() })),
  })
  .nullable();

export const profile: ResultKind<ProfileResult> = {
  schema: is.exactly<ProfileResult>()({
    kind: z.literal('profile'),
    rows: is.count,
    columns: z.record(z.string(), column),
    interactions: is
      .object({
        users: is.count,
        items: is.count,
        pairs: is.count,
        density: z.number(),
        itemsPerUser: degrees,
        usersPerItem: degrees,
      })
      .nullable(),
  }),
  section: { title: 'Profile', order: 70, blocks: profileBlocks },
  terminal: profileInTerminal,
  outline,
};
