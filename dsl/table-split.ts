import { KIND, NODE, TABLE_SPLIT, type TYPES } from './hidden.js';
import { node, type Options, type Part, type TableNodeOf } from './nodes.js';
import type { HeldOutPart } from './split.js';
import { Table } from './table.js';

/** The rows of a table, each marked with its part. */
export interface MarkedRows<Row> {
  readonly [KIND]: 'tableSplit';
  readonly [TABLE_SPLIT]: TableNodeOf<'tableSplit'>;
  readonly [TYPES]?: Row;
}

/** A table in parts, for a regressor. `Parts` says which there are besides `train`. */
export type TableSplit<Row, Parts extends HeldOutPart = never> = MarkedRows<Row> &
  Readonly<Record<Parts | 'train', Table<Row>>>;

export function splitTable<Row, Parts extends HeldOutPart>(
  table: Table<Row>,
  options: Options = {},
): TableSplit<Row, Parts> {
  const marked = node('tableSplit', { input: table[NODE], options });
  const parts = (['train', 'validation', 'test'] satisfies Part[])
    .filter((part) => part === 'train' || options[part] !== undefined)
    .map((part) => [part, new Table(node('tablePart', { input: marked, part }))]);
  return Object.freeze({ [KIND]: 'tableSplit', [TABLE_SPLIT]: marked, ...Object.fromEntries(parts) }) as TableSplit<
    Row,
    Parts
  >;
}
