import { Command, InvalidArgumentError, Option } from 'commander';
import { formatFigure } from '../report/format.js';
import { printable, textTable } from '../report/text-table.js';
import { DEFAULT_ROOT } from '../runner/root.js';
import { countFrom } from './count.js';
import { UsageError } from './exit.js';
import { print } from './print.js';
import { type Answer, queryModel } from './recommend/query.js';
import { findModel } from './recommend/find-model.js';

interface Flags {
  readonly user?: string;
  readonly items?: string[];
  readonly values?: number[];
  readonly k: number;
  readonly keepSeen?: true;
  readonly model?: string;
  readonly root: string;
  readonly json?: true;
}

function parseItems(text: string): string[] {
  return text.split(/(?<!\\),/).map((item) => item.replaceAll('\\,', ','));
}

function parseValues(text: string): number[] {
  const values = text.split(',').map((value) => (value.trim() === '' ? NaN : Number(value)));
  if (!values.every(Number.isFinite)) throw new InvalidArgumentError('Give numbers with commas between them.');
  // Models compute with 32-bit floats.
  if (!values.map(Math.fround).every(Number.isFinite)) throw new InvalidArgumentError('Give numbers within ±3.4e38.');
  return values;
}

function remarks({ source, unknown }: Answer, { user }: Flags): string[] {
  const what = user === undefined ? 'items' : 'user';
  return [
    ...(unknown.length > 0
      ? [`The model does not know the ${what} ${unknown.map((id) => `'${id}'`).join(', ')}.`]
      : []),
    ...(source === 'popular' ? ['These are the most popular items.'] : []),
  ];
}

function view({ source, items }: Answer): string[] {
  const named = items.some(({ name }) => name !== null);
  const row = (rank: string, item: string, score: string, name: string): string[] => [
    rank,
    item,
    ...(source === 'model' ? [score] : []),
    ...(named ? [name] : []),
  ];
  return textTable([
    row('rank', 'item', 'score', 'name'),
    ...items.map(({ rank, item, score, name }) =>
      row(String(rank), String(item), formatFigure(score ?? 0), name ?? ''),
    ),
  ]);
}

async function recommend(run: string, flags: Flags): Promise<void> {
  const { user, items, values, k } = flags;
  if (user === undefined && items === undefined) throw new UsageError('Say for whom: --user ID, or --items a,b,c.');
  if (values && values.length !== items?.length) throw new UsageError('--values needs one number for each of --items.');
  const { path, itemNames, caveats = [] } = await findModel(run, flags);
  const answer = await queryModel({ model: path, itemNames, user, items, values, k, excludeSeen: !flags.keepSeen });
  const notes = [...caveats.map(({ message }) => message), ...remarks(answer, flags)];
  for (const remark of notes) process.stderr.write(`${printable(remark)}\n`);
  print(flags.json, { format: 1, ...answer }, () => view(answer));
}

export const recommendCommand = new Command('recommend')
  .description("show one user's best items from a run's fitted model, without Spark")
  .argument('[run]', "a run's id, its folder or its report.json, or a saved model's folder", 'latest')
  .addOption(new Option('--user <id>', 'a user of the model').conflicts(['items', 'values']))
  .option('--items <a,b,c>', 'the items of a new user; write \\, for a comma within an id', parseItems)
  .option('--values <1,2,3>', "those items' counts or ratings", parseValues)
  .option('-k <length>', 'how many items to show', countFrom(1), 10)
  .option('--keep-seen', "rank the user's own items too")
  .option('--model <name>', 'which result to use, if the run has several models')
  .option('--root <uri>', 'where the run is stored', DEFAULT_ROOT)
  .option('--json', 'print the list as JSON')
  .addHelpText('after', '\nExample:\n  recloom recommend --items 289,72,89 -k 5')
  .action(recommend);
