import type { z } from 'zod';

/** Undefined if the content is absent or is not JSON. */
export function parseJson(content: Uint8Array | string | undefined): unknown {
  try {
    return JSON.parse(typeof content === 'string' ? content : new TextDecoder().decode(content));
  } catch {
    return undefined;
  }
}

/** Undefined unless the content is JSON that fits the schema. */
export function parseJsonAs<T>(schema: z.ZodType<T>, content: Uint8Array | string | undefined): T | undefined {
  return schema.safeParse(parseJson(content)).data;
}

/** The first thing that a schema refused, as `path.to.field: reason`. */
export function describeIssue({ issues: [issue] }: z.ZodError): string {
  return [issue?.path.join('.'), issue?.message].filter(Boolean).join(': ');
}
