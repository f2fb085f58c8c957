/** Tables that describe users or items. */
import { assertKind } from './kinds.js';
import type { TableNode } from './nodes.js';
import { NODE } from './hidden.js';
import type { NameOf } from './row-types.js';
import type { Table } from './table.js';

/** One column of a table. An id with several rows gets its most frequent value, and of those the first as text. */
export interface Attribute<Row> {
  readonly by: NoInfer<NameOf<Row, string | number | bigint | boolean>>;
  readonly from: Table<Row>;
}

export function optionalTable(what: string, table: Table<unknown> | undefined): TableNode | undefined {
  if (table !== undefined) assertKind(what, table, 'table');
  return table?.[NODE];
}

export interface AttributeNode {
  readonly by: unknown;
  readonly from: TableNode | undefined;
}

export function attributeNode(what: string, { by, from }: { by?: unknown; from?: Table<unknown> }): AttributeNode {
  return { by, from: optionalTable(`${what}.from`, from) };
}
