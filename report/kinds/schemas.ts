/** Pieces of the report's schema. */
import { z } from 'zod';

/** Unknown fields are kept, since a later release may add some. The type leaves them out, for `exactly`. */
export const object = z.looseObject as unknown as typeof z.object;

/** Drops `readonly` and makes every field required, so that assignability sees a missing optional field. */
type Comparable<Type> = Type extends object
  ? { -readonly [Key in keyof Type]-?: [Comparable<string extends Key ? Exclude<Type[Key], undefined> : Type[Key]>] }
  : Type;

type Field<Type, Key> = Key extends keyof Type ? Comparable<Type[Key]> : 'absent';

type Mismatches<A, B> = {
  [Key in keyof A | keyof B]: [Field<A, Key>, Field<B, Key>] extends [Field<B, Key>, Field<A, Key>]
    ? unknown
    : 'This field of the schema differs from that of the type.';
};

/** An object's schema, which compiles only if it has the same fields as `Type`, at every depth. */
export function exactly<Type>() {
  return <Shape extends z.ZodRawShape>(
    shape: Shape & NoInfer<Mismatches<Type, z.output<z.ZodObject<Shape>>>>,
  ): z.ZodType<Type> => object(shape) as unknown as z.ZodType<Type>;
}

export const count = z.int().nonnegative();
export const params = z.record(z.string(), z.unknown());
export const interval = object({ low: z.number(), high: z.number() });
export const metrics = z.record(
  z.string(),
  object({ value: z.number(), interval: interval.nullable(), sd: z.number().optional() }),
);
export const caveats = z.array(object({ code: z.string(), message: z.string(), rows: count.optional() })).optional();
export const epochs = z.array(object({ loss: z.number(), rmse: z.number(), learningRate: z.number() })).optional();

export const protocol = object({
  excludeSeen: z.boolean(),
  relevantFrom: z.number().nullable(),
  candidates: z.enum(['all', 'heldOut', 'listed']),
  merge: z.string(),
  users: count,
  coldUsers: count,
  pairs: count,
  coldPairs: count,
  sharedPairs: count,
  nonPositivePairs: count.optional(),
  rules: z.array(z.string()),
});

// These are fields, to be spread into an object.
export const error = { code: z.string(), message: z.string(), fix: z.string().optional() };
export const namedItem = { item: z.string(), name: z.string().nullable() };
export const fitting = { params, engine: z.string(), engineReason: z.string(), epochs };
export const scoredTrial = {
  ...fitting,
  status: z.enum(['ran', 'reused']),
  seconds: object({ fit: z.number(), score: z.number() }),
  threads: count.optional(),
  droppedPairs: count,
  metrics,
  caveats,
};
export const scoredRegressor = { ...scoredTrial, targetEncoded: z.array(z.string()) };
export const regression = { target: z.string(), rows: count, mean: object({ prediction: z.number(), metrics }) };
