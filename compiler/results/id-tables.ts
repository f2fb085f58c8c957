/** Tables with a row for each user or item: their names and their labels. */
import type { AttributeNode } from '../../dsl/attribute.js';
import { type Columns, type ColumnType, type IdTypes, required } from '../../dsl/columns.js';
import type { Location } from '../../dsl/location.js';
import type { Side, TableNode } from '../../dsl/nodes.js';
import type { Fault } from '../../dsl/rules.js';
import { shown } from '../checks.js';
import type { Context } from '../context.js';
import type { Step } from '../script.js';
import { identifier } from '../sql-text.js';
import { checkColumn, commonType, type Kind, SCALAR, typeOf } from '../tables/columns.js';

const TEXT: Kind = { name: 'strings', accepts: (type) => required(type) === 'string' };

export function idTypesOf(interactions: Columns): IdTypes {
  return { user: typeOf('user', interactions), item: typeOf('item', interactions) };
}

/** The users or the items that a table is about. */
export interface Subject {
  readonly ids: IdTypes;
  readonly side: Side;
  readonly at: Location;
  /** For messages. By default "the model's". */
  readonly whose?: string;
}

/** Checks that the table has the id column, and that the model's type of id holds all its values. */
export function checkIds(
  owner: string,
  side: Side,
  columns: Columns,
  { ids, whose = "the model's" }: Pick<Subject, 'ids' | 'whose'>,
): Fault[] {
  if (!Object.hasOwn(columns, side)) {
    return [{ message: `${owner} needs a column named '${side}'.`, fix: `Use .rename({ …: '${side}' }).` }];
  }
  const type = required(typeOf(side, columns));
  if (commonType(type, ids[side]) === ids[side]) return [];
  const message = `${owner}: ${shown(side)} is ${shown(type)}, but ${whose} ${side}s are ${shown(ids[side])}.`;
  return [{ message, fix: 'Declare both with the same type.' }];
}

/** One name for each id. */
export function compileNames(
  owner: string,
  node: TableNode | undefined,
  subject: Subject,
  context: Context,
): Step | undefined {
  const { side, at } = subject;
  const input = node && context.table(node);
  if (!input) return undefined;
  const { columns } = input;
  context.reportFaults(at, [...checkIds(owner, side, columns, subject), ...checkColumn(owner, 'name', columns, TEXT)]);
  const sql = `SELECT ${side}, min(name) AS name FROM input GROUP BY ${side}`;
  return context.sql({ hint: `${side}_names`, at, type: 'Query', inputs: { input }, sql }).step;
}

/** A whole double is written as JavaScript does, where Spark would give 7.0, so that `only: [7]` finds it. */
function asText(column: string, type: ColumnType): string {
  if (required(type) !== 'double') return `string(${column})`;
  return `if(${column} = rint(${column}) AND abs(${column}) < 1E18, string(bigint(${column})), string(${column}))`;
}

/** Rows of the id and its `label`: the most frequent of its values, as text. */
export function compileLabels(
  owner: string,
  { by, from }: AttributeNode,
  subject: Subject,
  context: Context,
): Step | undefined {
  const { side, at } = subject;
  if (typeof by !== 'string' || from === undefined) {
    const fix = `Write { by: 'column', from: table }, for a table that also has the column '${side}'.`;
    context.reportFaults(at, [{ message: `${owner} needs both by and from.`, fix }]);
    return undefined;
  }
  const input = context.table(from);
  if (!input) return undefined;
  const { columns } = input;
  const faults = [
    ...checkIds(`${owner}.from`, side, columns, subject),
    ...checkColumn(`${owner}.by`, by, columns, SCALAR),
  ];
  if (context.reportFaults(at, faults)) return undefined;
  const sql = `SELECT ${side}, min(struct(-times, label)).label AS label
FROM (SELECT ${side}, ${asText(identifier(by), typeOf(by, columns))} AS label, count(*) AS times FROM input GROUP BY 1, 2)
WHERE label IS NOT NULL
GROUP BY ${side}`;
  return context.sql({ hint: `${side}_labels`, at, type: 'Query', inputs: { input }, sql }).step;
}
