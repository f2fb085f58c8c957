import type { AttributeNode } from '../../dsl/analysis.js';
import type { ColumnType } from '../../dsl/columns.js';
import { required } from '../column-types.js';
import type { Context } from '../context.js';
import type { Step } from '../script.js';
import { checkIds, type Subject } from '../serving/fitted.js';
import { identifier } from '../sql-text.js';
import { checkColumn, SCALAR, typeOf } from '../tables/columns.js';

/** A whole double is written as JavaScript does, where Spark would give 7.0, so that `only: [7]` finds it. */
function asText(column: string, type: ColumnType): string {
  if (required(type) !== 'double') return `string(${column})`;
  return `if(${column} = rint(${column}) AND abs(${column}) < 1E18, string(bigint(${column})), string(${column}))`;
}

/** Rows of the id and its `label`: the most frequent of its values, as text. */
export function compileAttribute(
  owner: string,
  { by, from }: AttributeNode,
  subject: Subject,
  context: Context,
): Step | undefined {
  const { side, at } = subject;
  if (typeof by !== 'string' || from === undefined) {
    const fix = `Write { by: 'column', from: table }, for a table that also has the column '${side}'.`;
    context.passes(at, [{ message: `${owner} needs both by and from.`, fix }]);
    return undefined;
  }
  const input = context.table(from);
  if (!input) return undefined;
  const { columns } = input;
  const faults = [
    ...checkIds(`${owner}.from`, side, columns, subject),
    ...checkColumn(`${owner}.by`, by, columns, SCALAR),
  ];
  if (!context.passes(at, faults)) return undefined;
  const sql = `SELECT ${side}, min(struct(-times, label)).label AS label
FROM (SELECT ${side}, ${asText(identifier(by), typeOf(by, columns))} AS label, count(*) AS times FROM input GROUP BY 1, 2)
WHERE label IS NOT NULL
GROUP BY ${side}`;
  return context.sql({ hint: `${side}_labels`, at, type: 'Query', inputs: { input }, sql }).step;
}
