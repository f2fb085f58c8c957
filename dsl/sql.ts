import type { Columns, ColumnType, RowOf, Scalar } from './columns.js';
import { COLUMN, KIND, NODE, type TYPES } from './hidden.js';
import { refuse } from './kinds.js';
import { node, type SqlColumn, type SqlNode, type SqlValue, type TableNode } from './nodes.js';
import { Table } from './table.js';

/** A piece of SQL with a column type, for `derive`. */
export interface SqlExpression<Type extends ColumnType = ColumnType> {
  readonly [COLUMN]: SqlColumn;
  readonly [TYPES]?: Type;
}

/** Spark SQL: a condition as it stands, a column through `as`, or a whole query through `table`. */
export class Sql {
  readonly [KIND] = 'sql';
  readonly [NODE]: SqlNode;

  constructor(text: SqlNode) {
    this[NODE] = text;
  }

  /** This SQL as a column of the given type, for `derive`. */
  as<Type extends ColumnType>(type: Type): SqlExpression<Type> {
    return Object.freeze({ [COLUMN]: { sql: this[NODE], type } });
  }

  /** This query's rows, with the given columns. */
  table<const C extends Columns>(columns: C): Table<RowOf<C>> {
    return new Table(node('query', { sql: this[NODE], columns }, this[NODE].at));
  }
}

type Interpolated = Scalar | readonly Scalar[] | { readonly [NODE]: SqlNode | TableNode };

function sqlValue(value: Interpolated): SqlValue {
  if (typeof value !== 'object' || value === null || !(NODE in value)) return { literal: value };
  const held = value[NODE];
  return held.kind === 'sql' ? { sql: held } : { table: held };
}

/**
 * Spark SQL, for what row functions cannot say. An interpolated value becomes a literal and never code; an array
 * becomes a list of literals; a table can be selected from; another `sql` is spliced in.
 *
 * @example plays.filter(sql`country IN (${['SE', 'NO']})`)
 */
export function sql(text: TemplateStringsArray, ...values: Interpolated[]): Sql {
  if (!('raw' in Object(text))) refuse('The text of sql must be a template, as in sql`…`.');
  // Backslashes are Spark's, but for those without which a template cannot hold a backtick or `${`.
  const pieces = text.raw.map((piece) =>
    piece.replace(/\\(`|\$(?=\{))|\\\\/g, (whole, escaped?: string) => escaped ?? whole),
  );
  return new Sql(node('sql', { text: pieces, values: values.map(sqlValue) }));
}
