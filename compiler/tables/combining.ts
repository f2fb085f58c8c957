/** Steps that put two tables together. */
import { type Columns, type ColumnType, nullable } from '../../dsl/columns.js';
import type { TableNodeOf } from '../../dsl/nodes.js';
import { type Fault, oneOf, text } from '../../dsl/rules.js';
import { checkValue, shown } from '../checks.js';
import type { Context, Relation } from '../context.js';
import { nameAfter } from '../names.js';
import { identifier } from '../sql-text.js';
import { checkColumn, checkDistinct, commonType, SCALAR, selectList, typeOf } from './columns.js';

const JOINS = { inner: 'JOIN', left: 'LEFT JOIN', semi: 'LEFT SEMI JOIN', anti: 'LEFT ANTI JOIN' };

/** Checks that both tables have the column, with types whose values can be compared exactly. */
export function checkShared(owner: string, name: string, a: Columns, b: Columns): Fault[] {
  const missing = [...checkColumn(owner, name, a), ...checkColumn(`${owner}, second table`, name, b)];
  if (missing.length > 0 || commonType(typeOf(name, a), typeOf(name, b))) return missing;
  const message = `${owner}: ${shown(name)} is ${shown(a[name])} on one side and ${shown(b[name])} on the other.`;
  return [{ message, fix: 'Declare it with the same type on both.' }];
}

export function join(node: TableNodeOf<'join'>, input: Relation, context: Context): Relation | undefined {
  const { on, how, at } = node;
  const other = context.table(node.other);
  if (context.reportFaults(at, checkValue('join: on', on[0], text)) || !other) return undefined;
  const added = Object.entries(how === 'semi' || how === 'anti' ? {} : other.columns)
    .filter(([name]) => !on.includes(name))
    .map(([name, type]): [string, ColumnType] => [name, how === 'left' ? nullable(type) : type]);
  const names = [...Object.keys(input.columns), ...added.map(([name]) => name)];
  const faults = [
    ...checkValue('join: how', how, oneOf(...Object.keys(JOINS))),
    ...on.flatMap((key) => checkShared('join', key, input.columns, other.columns)),
    ...on.flatMap((key) => checkColumn('join', key, input.columns, SCALAR)),
    ...checkDistinct('join', names),
  ];
  if (context.reportFaults(at, faults)) return undefined;
  const sql = `${selectList(names)}\nFROM input ${JOINS[how]} other USING (${on.map(identifier).join(', ')})`;
  const columns = { ...input.columns, ...Object.fromEntries(added) };
  const hint = node.suffix === undefined ? `joined_${other.source}` : nameAfter(input.step, node.suffix);
  return context.sql({ hint, at, type: 'Query', inputs: { input, other }, sql }, { columns });
}

export function union(node: TableNodeOf<'union'>, input: Relation, context: Context): Relation | undefined {
  const other = context.table(node.other);
  if (!other) return undefined;
  const names = Object.keys({ ...input.columns, ...other.columns });
  const faults = names.flatMap((name) => checkShared('union', name, input.columns, other.columns));
  if (context.reportFaults(node.at, faults)) return undefined;
  const columns = Object.fromEntries(
    Object.entries(input.columns).map(([name, type]) => [name, commonType(type, typeOf(name, other.columns)) ?? type]),
  );
  const sql = `${selectList(names)} FROM input\nUNION ALL\n${selectList(names)} FROM other`;
  return context.sql({ hint: 'unioned', at: node.at, inputs: { input, other }, sql }, { columns });
}
