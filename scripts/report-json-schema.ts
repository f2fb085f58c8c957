import { z } from 'zod';
import { reportSchema } from '../report/schema.js';

/** The JSON Schema of report.json. Reports gain fields, so every object lets unknown ones pass. */
export function reportJsonSchema(): object {
  const schema = z.toJSONSchema(reportSchema, {
    // The draft that most validators take without an option.
    target: 'draft-07',
    override({ jsonSchema: part }) {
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
