/** A run's steps, as `run/definitions.py` writes them. */
import { z } from 'zod';

export interface Declared {
  readonly kind: string;
  readonly version: number | null;
  readonly fields: Readonly<Record<string, Value>>;
}

export type Value =
  | null
  | boolean
  | number
  | string
  | Value[]
  | Declared
  | { readonly step: string }
  | { readonly entries: (readonly [string, Value])[] };

const declared: z.ZodType<Declared> = z.lazy(() =>
  z.object({ kind: z.string(), version: z.int().nullable(), fields: z.record(z.string(), value) }),
);

const value: z.ZodType<Value> = z.union([
  z.null(),
  z.boolean(),
  z.number(),
  z.string(),
  z.array(z.lazy(() => value)),
  z.object({ step: z.string() }),
  z.object({ entries: z.array(z.tuple([z.coerce.string(), z.lazy(() => value)])) }),
  declared,
]);

export const definitionsSchema = z.object({
  format: z.literal(1),
  params: z.record(z.string(), z.unknown()),
  workerMemory: z.number().nullable(),
  steps: z.array(z.object({ name: z.string(), isStage: z.boolean(), is: declared, reads: z.unknown() })),
});

export type Definitions = z.infer<typeof definitionsSchema>;
