/** How a file reads, as the detector that runs use sees it. */
import { execa } from 'execa';
import { z } from 'zod';
import { ClusterError } from '../../cluster/cluster-error.js';
import { ensurePython } from '../../cluster/python/environment.js';
import { withJobsPackage } from '../../cluster/python/jobs-package.js';
import type { CsvOptions } from '../../dsl/read-options.js';
import { UsageError } from '../exit.js';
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

const refusal = z.object({ error: z.object({ message: z.string(), fix: z.string().nullable() }) });

export type Description = z.infer<typeof description>;
export type DescribedColumn = z.infer<typeof column>;

export async function describeFile(path: string, options: CsvOptions): Promise<Description> {
  const notify = (message: string): boolean => process.stderr.write(`${message}\n`);
  const { executable, env } = withJobsPackage(await ensurePython({ notify }));
  const args = ['-m', 'recloom_jobs.reading.inspect', `--options=${JSON.stringify(options)}`, '--', path];
  const { exitCode, code, stdout, stderr } = await execa(executable, args, { env, reject: false, stdin: 'ignore' });

  if (exitCode === 0) return description.parse(JSON.parse(stdout));
  if (exitCode === 2 && stdout !== '') {
    const { message, fix } = refusal.parse(JSON.parse(stdout)).error;
    throw new UsageError(fix === null ? message : `${message}\n${withFlagNames(fix)}`);
  }
  if (code !== undefined) {
    throw new ClusterError('no-python', `${executable} cannot be run (${code}).`, 'Check RECLOOM_PYTHON.');
  }
  throw new ClusterError('inspect-failed', `Reading ${path} failed. ${stderr.split('\n').at(-1) ?? ''}`);
}
