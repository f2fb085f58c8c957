/** Describes a data file with the same format detection that runs use. */
import { z } from 'zod';
import type { CsvOptions } from '../../dsl/read-options.js';
import { callPython } from '../call-python.js';
import { withFlagNames } from './read-flags.js';

const bound = z.union([z.number(), z.string()]).optional();

const column = z.object({
  name: z.string(),
  type: z.string(),
  distinct: z.int(),
  min: bound,
  max: bound,
  mayBeUnixTime: z.boolean().optional(),
  numericTime: z.string().optional(),
});

const description = z.object({
  version: z.literal(1),
  format: z.enum(['csv', 'jsonLines', 'parquet']),
  files: z.int(),
  encoding: z.string().nullable(),
  separator: z.string().nullable(),
  header: z.boolean().nullable(),
  guesses: z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null()])),
  warnings: z.array(z.object({ code: z.string(), message: z.string() })),
  columns: z.array(column),
  rows: z.int(),
  inferredFromRows: z.int(),
  // z.record would drop a column named __proto__.
  firstRows: z.array(z.custom<Readonly<Record<string, unknown>>>()),
});

export type Description = z.infer<typeof description>;
export type DescribedColumn = z.infer<typeof column>;

export function describeFile(path: string, options: CsvOptions): Promise<Description> {
  return callPython(description, {
    args: ['recloom_jobs.reading.inspect', `--options=${JSON.stringify(options)}`, '--', path],
    crash: { code: 'inspect-failed', message: `Reading ${path} failed.` },
    rewordFix: withFlagNames,
  });
}
