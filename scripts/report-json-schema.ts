import { z } from 'zod';
import { RESULT_KINDS } from '../report/kinds/registry.js';
import { reportSchemaWith } from '../report/schema.js';

// `xor` becomes JSON Schema's `oneOf`.
const knownResult = z.xor(Object.values(RESULT_KINDS).map(({ schema }) => schema));

const laterKind: z.core.JSONSchema.JSONSchema = {
  type: 'object',
  properties: { kind: { type: 'string', not: { enum: Object.keys(RESULT_KINDS) } } },
  required: ['kind'],
};

/** The JSON Schema of report.json. Reports gain fields and kinds of result, so it lets unknown ones pass. */
export function reportJsonSchema(): object {
  const schema = z.toJSONSchema(reportSchemaWith(knownResult), {
    // The draft that most validators take without an option.
    target: 'draft-07',
    override({ zodSchema, jsonSchema: part }) {
      if (zodSchema === knownResult) part.oneOf?.push(laterKind);
      // A strict validator refuses a format that it does not know, and the pattern beside it says the same.
      delete part.format;
      const names = typeof part.propertyNames === 'object' ? part.propertyNames.enum : undefined;
      if (names) {
        part.properties = Object.fromEntries(names.map((name) => [String(name), part.additionalProperties ?? {}]));
        delete part.additionalProperties;
      }
      delete part.propertyNames;
    },
  });
  return { title: 'A recloom report', ...schema };
}
