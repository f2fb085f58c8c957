/** What a table node reads, found without recursion, since a loop can nest nodes thousands deep. */
import type { SqlNode, SqlValue, TableNode } from '../../dsl/nodes.js';
import { COLUMN } from '../../dsl/hidden.js';

function sqlOf(node: TableNode): SqlNode[] {
  if (node.kind === 'query') return [node.sql];
  if (node.kind === 'filter') return node.condition.kind === 'sql' ? [node.condition] : [];
  if (node.kind !== 'deriveSql') return [];
  // A column that is not SQL is reported when the step is checked.
  return Object.values(node.columns).flatMap((column) => (COLUMN in Object(column) ? column[COLUMN].sql : []));
}

function tablesIn(pieces: readonly SqlNode[]): TableNode[] {
  const tables: TableNode[] = [];
  const seen = new Set<SqlNode>();
  const waiting = pieces.map((sql): SqlValue => ({ sql })).reverse();
  for (let value = waiting.pop(); value; value = waiting.pop()) {
    if ('table' in value) tables.push(value.table);
    if (!('sql' in value) || seen.has(value.sql)) continue;
    seen.add(value.sql);
    for (const inner of value.sql.values.toReversed()) waiting.push(inner);
  }
  return tables;
}

/** In the order in which the step's compiler asks for them. */
export function inputsOf(node: TableNode): TableNode[] {
  if (node.kind === 'served') return [];
  return [...('input' in node ? [node.input] : []), ...('other' in node ? [node.other] : []), ...tablesIn(sqlOf(node))];
}
