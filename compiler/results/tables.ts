import type { ExportNode, TableNode } from '../../dsl/graph.js';
import type { Context } from '../context.js';
import { Paragraph } from '../python-text.js';
import { checkOptions, checkValue, oneOf, optional, text } from '../rules.js';
import type { Step } from '../script.js';

export function compileExport(node: ExportNode, name: string, context: Context): Step | undefined {
  const { path, options, at } = node;
  const input = context.table(node.input);
  const faults = [
    ...checkValue('export: the path', path, text),
    ...checkOptions('export', options, { format: optional(oneOf('parquet', 'csv')) }),
  ];
  if (!context.passes(at, faults) || !input) return undefined;
  const format = options.format ?? (/\.csv$/i.test(path) ? 'csv' : 'parquet');
  return context.script.addNamed(name, at, 'Export', { rows: input.step, path, format });
}

/** A table that is a result must be stored, even if it is only a view. */
export function compileStoredTable(node: TableNode, name: string, context: Context): Step | undefined {
  const input = context.table(node);
  if (!input || input.stored) return input?.step;
  const sql = new Paragraph('SELECT * FROM input');
  return context.script.addNamed(name, node.at, 'Query', { inputs: { input: input.step }, sql });
}
