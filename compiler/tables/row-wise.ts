/** Steps that look at one row at a time. They are views: storing them would cost more than computing them again. */
import type { ColumnType } from '../../dsl/columns.js';
import { COLUMN } from '../../dsl/hidden.js';
import type { Location } from '../../dsl/location.js';
import type { TableNodeOf } from '../../dsl/nodes.js';
import { text } from '../../dsl/rules.js';
import { checkValue } from '../checks.js';
import { entryType, isNumeric } from '../column-types.js';
import type { Context, Relation, SqlStep } from '../context.js';
import { translateColumns, translateCondition } from '../row-functions/translate.js';
import { identifier } from '../sql-text.js';
import { checkColumn, checkDeclared, checkDistinct, type Kind, selectList, typeOf } from './columns.js';
import { sqlText, typed, withOwnReads } from './sql-tag.js';

type Added = Readonly<Record<string, { readonly sql: string; readonly type: ColumnType }>>;

function nonFiniteColumns(input: Relation): string[] {
  return input.mayBeNonFinite ? Object.keys(input.columns) : [];
}

function withColumns(
  added: Added,
  at: Location,
  inputs: { input: Relation },
  context: Context,
  finish = (step: SqlStep) => step,
): Relation {
  const entries = Object.entries(added);
  const columns = { ...inputs.input.columns, ...Object.fromEntries(entries.map(([name, { type }]) => [name, type])) };
  const select = selectList(Object.keys(columns), new Map(entries.map(([name, { sql }]) => [name, sql])));
  return context.sql(finish({ hint: 'derived', at, inputs, sql: `${select}\nFROM input` }), {
    columns,
    mayBeNonFinite: true,
  });
}

export function filter(node: TableNodeOf<'filter'>, input: Relation, context: Context): Relation {
  const { condition, at } = node;
  const inputs = { input };
  let where: string | undefined;
  if (condition.kind === 'sql') {
    where = sqlText(condition, inputs, context);
  } else {
    const translated = translateCondition(condition, input.columns, nonFiniteColumns(input));
    if ('problems' in translated) context.problems.push(...translated.problems);
    else where = translated.sql;
  }
  // A wrong condition changes no column, so later steps can still be checked.
  if (where === undefined) return input;
  const step = { hint: 'filtered', at, inputs, sql: `SELECT * FROM input WHERE ${where}` };
  return context.sql(condition.kind === 'sql' ? withOwnReads(step) : step);
}

export function derive(node: TableNodeOf<'derive'>, input: Relation, context: Context): Relation | undefined {
  const translated = translateColumns(node.fn, input.columns, nonFiniteColumns(input));
  if ('columns' in translated) return withColumns(translated.columns, node.at, { input }, context);
  context.problems.push(...translated.problems);
  return undefined;
}

export function deriveSql(node: TableNodeOf<'deriveSql'>, input: Relation, context: Context): Relation | undefined {
  const entries = Object.entries(node.columns).map(([name, given]) => [name, { ...given[COLUMN] }] as const);
  const declared = Object.fromEntries(entries.map(([name, { type }]) => [name, type]));
  const faults = checkDeclared('derive', declared).map((fault) => ({ ...fault, fix: "Write sql`…`.as('double')." }));
  if (context.reportFaults(node.at, faults)) return undefined;
  const inputs = { input };
  const added = entries.map(
    ([name, { sql, type }]) => [name, { sql: typed(sqlText(sql, inputs, context) ?? '', name, type), type }] as const,
  );
  return withColumns(Object.fromEntries(added), node.at, inputs, context, withOwnReads);
}

const COUNTS: Kind = { name: 'maps with numbers as values', accepts: (type) => isNumeric(entryType(type) ?? 'string') };

export function topKey(node: TableNodeOf<'topKey'>, input: Relation, context: Context): Relation | undefined {
  const faults = [
    ...checkColumn('topKey', node.column, input.columns, COUNTS),
    ...checkValue('topKey: as', node.as, text),
  ];
  if (context.reportFaults(node.at, faults)) return undefined;
  const map = identifier(node.column);
  const sql = `array_min(map_keys(map_filter(${map}, (_key, _count) -> _count = array_max(map_values(${map})))))`;
  return withColumns({ [node.as]: { sql, type: 'string?' } }, node.at, { input }, context);
}

export function select({ names, at }: TableNodeOf<'select'>, input: Relation, context: Context): Relation | undefined {
  const faults = [
    ...checkValue('select: the first column', names[0], text),
    ...names.flatMap((name) => checkColumn('select', name, input.columns)),
    ...checkDistinct('select', names),
  ];
  if (context.reportFaults(at, faults)) return undefined;
  const columns = Object.fromEntries(names.map((name) => [name, typeOf(name, input.columns)]));
  return context.sql({ hint: 'selected', at, inputs: { input }, sql: `${selectList(names)}\nFROM input` }, { columns });
}

export function rename({ names, at }: TableNodeOf<'rename'>, input: Relation, context: Context): Relation | undefined {
  const renamed = Object.entries(input.columns).map(([from, type]) => {
    return { from, type, to: Object.hasOwn(names, from) ? String(names[from]) : from };
  });
  const newNames = renamed.map(({ to }) => to);
  const faults = [
    ...Object.keys(names).flatMap((name) => checkColumn('rename', name, input.columns)),
    ...Object.entries(names).flatMap(([from, to]) => checkValue(`rename: the new name of ${from}`, to, text)),
    ...checkDistinct('rename', newNames),
  ];
  if (context.reportFaults(at, faults)) return undefined;
  const sql = `${selectList(newNames, new Map(renamed.map(({ from, to }) => [to, identifier(from)])))}\nFROM input`;
  const columns = Object.fromEntries(renamed.map(({ to, type }) => [to, type]));
  return context.sql({ hint: 'renamed', at, inputs: { input }, sql }, { columns });
}
