/** Checks a report as it arrives. Fields that this version does not know are kept. */
import { z } from 'zod';
import { analysisSchemas, caveats, epochs, protocol } from './analysis/schema.js';
import type { AnyResult } from './results.js';
import type { Report } from './types.js';

const object = z.looseObject;
const count = z.int().nonnegative();
const params = z.record(z.string(), z.unknown());
const versions = z.record(z.string(), z.string());
const interval = object({ low: z.number(), high: z.number() });
const metrics = z.record(
  z.string(),
  object({ value: z.number(), interval: interval.nullable(), sd: z.number().optional() }),
);
const error = { code: z.string(), message: z.string(), fix: z.string().optional() };
const fitting = { params, engine: z.string(), engineReason: z.string(), epochs };

const scored = {
  ...fitting,
  status: z.enum(['ran', 'reused']),
  seconds: object({ fit: z.number(), score: z.number() }),
  threads: count.optional(),
  droppedPairs: count,
  metrics,
  caveats,
};

const failed = object({ ...fitting, status: z.literal('failed'), error: object(error) });
const best = object({ trial: count, params, metrics, caveats });

const search = object({
  kind: z.literal('search'),
  select: z.string(),
  varied: z.array(z.string()),
  folds: count.nullable(),
  protocol,
  trials: z.array(z.discriminatedUnion('status', [object(scored), failed])),
  best,
});

const evaluatedModel = object({
  ...scored,
  byUserActivity: z.array(object({ minItems: count, maxItems: count.nullable(), users: count, metrics })),
  byItemPopularity: z.array(
    object({
      group: z.enum(['head', 'middle', 'tail']),
      minUsers: count,
      maxUsers: count,
      items: count,
      users: count,
      metrics,
    }),
  ),
});

const comparisons = z.array(
  object({
    a: z.string(),
    b: z.string(),
    metric: z.string(),
    difference: z.number(),
    interval,
    p: z.number(),
    uncorrectedP: z.number(),
  }),
);

const evaluation = object({
  kind: z.literal('evaluation'),
  users: count,
  protocol,
  models: z.record(z.string(), evaluatedModel),
  comparisons,
});

const regression = { target: z.string(), rows: count, mean: object({ prediction: z.number(), metrics }) };
const regressor = { ...scored, targetEncoded: z.array(z.string()) };

const regressionSearch = object({
  kind: z.literal('regressionSearch'),
  ...regression,
  select: z.string(),
  varied: z.array(z.string()),
  trials: z.array(z.discriminatedUnion('status', [object(regressor), failed])),
  best,
});

const regressionEvaluation = object({
  kind: z.literal('regressionEvaluation'),
  ...regression,
  models: z.record(z.string(), object({ ...regressor, importance: metrics })),
  comparisons,
});

const timedSearch = { queriesPerSecond: z.number(), metrics };

const indexes = object({
  kind: z.literal('indexes'),
  k: count,
  users: count,
  items: count,
  protocol: protocol.nullable(),
  exact: object(timedSearch),
  indexes: z.record(
    z.string(),
    object({
      ...timedSearch,
      params,
      path: z.string(),
      bytes: count,
      buildSeconds: z.number(),
      speedup: z.number(),
      overlap: z.number(),
    }),
  ),
  caveats,
});

const namedItem = { item: z.string(), name: z.string().nullable() };

const sample = object({
  user: z.string(),
  items: count,
  history: z.array(object(namedItem)),
  recommended: z.array(object({ ...namedItem, score: z.number() })),
});

export const knownResult = z.discriminatedUnion('kind', [
  search,
  evaluation,
  regressionSearch,
  regressionEvaluation,
  indexes,
  ...analysisSchemas,
  object({
    kind: z.literal('model'),
    ...fitting,
    path: z.string(),
    itemNames: z.string().nullable(),
    rank: count,
    users: count,
    items: count,
    samples: z.array(sample),
    caveats,
  }),
  object({ kind: z.literal('table'), rows: count, path: z.string() }),
  object({ kind: z.literal('export'), rows: count, path: z.string(), format: z.enum(['parquet', 'csv']) }),
]);

export const KINDS: readonly string[] = knownResult.options.map(({ shape }) => shape.kind.value);

export function isKnownKind({ kind }: { readonly kind: string }): boolean {
  return KINDS.includes(kind);
}

/** A later release may add a kind of result without a new format. Such a result is kept as it is, though untyped. */
const anyResult = object({ kind: z.string() }).transform((found, context): AnyResult => {
  if (!isKnownKind(found)) return found as unknown as AnyResult;
  const { data, error } = knownResult.safeParse(found);
  for (const { path, message } of error?.issues ?? []) context.addIssue({ code: 'custom', path, message });
  return data ?? z.NEVER;
});

export const reportSchemaWith = (result: z.ZodType<AnyResult>): z.ZodType<Report> =>
  object({
    format: z.literal(1),
    pipeline: z.string(),
    run: z.string(),
    status: z.enum(['running', 'succeeded', 'failed', 'cancelled']),
    started: z.iso.datetime(),
    seconds: z.number(),
    params,
    versions,
    command: z.string().optional(),
    inputs: z.array(
      object({
        stage: z.string(),
        path: z.string(),
        files: object({ count, bytes: count, modified: z.iso.datetime() }).nullable(),
      }),
    ),
    seeds: z.array(object({ stage: z.string(), of: z.string(), seed: z.number() })),
    stages: z.array(
      object({
        name: z.string(),
        at: z.string(),
        inputs: z.array(z.string()),
        status: z.enum(['ran', 'reused', 'failed', 'skipped', 'cancelled']),
        seconds: z.number(),
        rows: count,
        path: z.string().nullable(),
        versions: versions.optional(),
      }),
    ),
    warnings: z.array(object({ code: z.string(), message: z.string(), stage: z.string().optional() })),
    results: z.record(z.string(), result),
    error: object({
      ...error,
      kind: z.enum(['input', 'runtime']),
      stage: z.string().optional(),
      at: z.string().optional(),
    }).optional(),
    log: z.string().optional(),
  });

export const reportSchema = reportSchemaWith(anyResult);
