import { Command } from 'commander';
import type { CsvOptions } from '../dsl/read-options.js';
import { type Description, describeFile } from './inspect/description.js';
import { readOptions, withReadFlags } from './inspect/read-flags.js';
import { contentsView, formView } from './inspect/views.js';

function asJson({ columns, rows, firstRows }: Description): string {
  const declared = columns.map(({ name, type }) => ({ name, type }));
  return JSON.stringify({ format: 1, columns: declared, rows, firstRows }, null, 2);
}

async function inspectFile(path: string, { json, ...flags }: CsvOptions & { readonly json?: true }): Promise<void> {
  const file = await describeFile(path, readOptions(flags));
  process.stderr.write(`${formView(file).join('\n')}\n\n`);
  process.stdout.write(`${json ? asJson(file) : contentsView(file).join('\n')}\n`);
}

export const inspectCommand = withReadFlags(
  new Command('inspect')
    .description('show how a data file reads: its columns, their types, its row count and its first rows')
    .argument('<datafile>', 'a local file, folder or glob of delimited text, JSON Lines or Parquet')
    .option('--json', 'print them as JSON')
    .addHelpText('after', '\nExample:\n  recloom inspect ratings.csv --date-order dayFirst')
    .action(inspectFile),
);
