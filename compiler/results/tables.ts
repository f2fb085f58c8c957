import { posix } from 'node:path';
import type { ExportOptions } from '../../dsl/export.js';
import type { ExportNode, ResultNode, TableNode } from '../../dsl/nodes.js';
import { type Fault, oneOf, optional, type Rules } from '../../dsl/rules.js';
import { checkPath } from '../check-path.js';
import { checkOptions, shown } from '../checks.js';
import type { Context } from '../context.js';
import { MultilineString } from '../python-text.js';
import type { Step } from '../script.js';

/** A file's name must not promise another format than it holds. */
function checkEnding({ path, options }: ExportNode): Fault[] {
  const ending = /\.(csv|parquet|tsv|txt|jsonl?|xlsx?|gz|zip)\/*$/i.exec(path)?.[1]?.toLowerCase();
  const formats = options.format === undefined ? ['csv', 'parquet'] : [options.format];
  if (ending === undefined || formats.includes(ending)) return [];
  const message = `export: ${shown(path)} is no name for ${formats.map(shown).join(' or ')}.`;
  return [{ message, fix: 'End the path in .csv or .parquet for one file, or name a folder.' }];
}

/** One spelling for each path, ending in a slash. Links are followed by the job, which checks again. */
function canonical(path: string): string {
  const bare = path.replace(/^file:\/\//, '');
  return posix.join(/^[a-z][a-z\d+.-]*:\/\//i.test(bare) ? bare : posix.resolve(bare), '/');
}

function checkOverlap(a: string, b: string): Fault[] {
  if (canonical(a) === canonical(b)) return [{ message: `Two exports write to ${shown(a)}.` }];
  const [inner, outer] = canonical(a).length > canonical(b).length ? [a, b] : [b, a];
  if (!canonical(inner).startsWith(canonical(outer))) return [];
  const message = `The export to ${shown(inner)} lies inside the export to ${shown(outer)}.`;
  return [{ message, fix: 'Give each export a file or folder of its own, side by side.' }];
}

/** Exports to one place, or one inside another, would replace each other at every run. */
export function checkTargets(nodes: Iterable<ResultNode>, context: Context): void {
  const taken: string[] = [];
  for (const node of nodes) {
    if (node.kind !== 'export' || checkPath('export', node.path).length > 0) continue;
    context.reportFaults(node.at, taken.flatMap((other) => checkOverlap(node.path, other)).slice(0, 1));
    taken.push(node.path);
  }
}

export function compileExport(node: ExportNode, name: string, context: Context): Step | undefined {
  const { path, options, at } = node;
  const input = context.table(node.input);
  const rules: Rules<ExportOptions> = { format: optional(oneOf('parquet', 'csv')) };
  const faults = [...checkPath('export', path), ...checkOptions('export', options, rules)];
  if (context.reportFaults(at, faults) || context.reportFaults(at, checkEnding(node)) || !input) return undefined;
  context.script.paths.add(path);
  const format = options.format ?? (/\.csv\/*$/i.test(path) ? 'csv' : 'parquet');
  return context.script.addNamed(name, at, 'Export', { rows: input.step, path, format });
}

/** A table that is a result must be stored, even if it is only a view. */
export function compileStoredTable(node: TableNode, name: string, context: Context): Step | undefined {
  const input = context.table(node);
  if (!input || input.stored) return input?.step;
  const sql = new MultilineString('SELECT * FROM input');
  return context.script.addNamed(name, node.at, 'Query', { inputs: { input: input.step }, sql });
}
