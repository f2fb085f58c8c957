/** Validates a report. Fields that this version does not know are kept. */
import { z } from 'zod';
import { type AnyResult, isKnownKind, RESULT_KINDS } from './kinds/registry.js';
import { count, error, exactly, object, params } from './kinds/schemas.js';
import type { Report } from './types.js';

const versions = z.record(z.string(), z.string());

/** A later release may add a kind of result without a new format. Such a result is kept as it is, though untyped. */
const anyResult = object({ kind: z.string() }).transform((found, context): AnyResult => {
  if (!isKnownKind(found.kind)) return found as unknown as AnyResult;
  const { data, error } = RESULT_KINDS[found.kind].schema.safeParse(found);
  for (const { path, message } of error?.issues ?? []) context.addIssue({ code: 'custom', path, message });
  return data ?? z.NEVER;
});

export const reportSchemaWith = (result: z.ZodType<AnyResult>): z.ZodType<Report> =>
  exactly<Report>()({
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
