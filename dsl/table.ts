import type { Cell, ValueOf } from './columns.js';
import { type Export, type ExportOptions, exportRows } from './export.js';
import { KIND, NODE } from './hidden.js';
import { type Id, Interactions } from './interactions.js';
import { assertKind } from './kinds.js';
import { type JoinType, node, type RowFunction, type TableNode } from './nodes.js';
import type {
  Aggregate,
  Aggregated,
  Alike,
  Flat,
  Joined,
  Name,
  NameOf,
  Refused,
  Renamed,
  Shared,
  Stored,
  Unioned,
  With,
} from './row-types.js';
import type { Sql, SqlExpression } from './sql.js';

type Derived<Added> = { [Key in keyof Added]: Added[Key] extends SqlExpression<infer Type> ? ValueOf<Type> : never };

type InteractionOf<User, Item, Time> = [Time] extends [never]
  ? { user: Extract<User, Id>; item: Extract<Item, Id>; value: number }
  : { user: Extract<User, Id>; item: Extract<Item, Id>; value: number; time: Date };

export interface Groups<Row, Key extends keyof Row> {
  /** One row a group. Nulls are left out of every aggregate but `'count'`, which counts rows. */
  aggregate<const Aggregates extends Record<string, Aggregate<Row>>>(
    aggregates: Aggregates,
  ): Table<Aggregated<Row, Key, Aggregates>>;
}

function rowFunction(fn: (...args: never[]) => unknown, argument: unknown): RowFunction {
  return node('function', { source: String(fn), argument });
}

/** Typed rows. Every step returns a new table; nothing is read until a pipeline runs. */
export class Table<out Row> {
  declare protected readonly row?: Row;
  readonly [KIND] = 'table';
  readonly [NODE]: TableNode;

  constructor(rows: TableNode) {
    this[NODE] = rows;
  }

  /** Keeps the rows for which the condition holds. Outside values come in through `argument`. */
  filter(condition: ((row: Row) => unknown) | Sql): Table<Row>;
  filter<Argument>(condition: (row: Row, argument: Argument) => unknown, argument: Argument): Table<Row>;
  filter(condition: ((...args: never[]) => unknown) | Sql, argument?: unknown): Table<Row> {
    if (typeof condition !== 'function') assertKind('filter: the condition', condition, 'sql');
    const test = typeof condition === 'function' ? rowFunction(condition, argument) : condition[NODE];
    return new Table(node('filter', { input: this[NODE], condition: test }));
  }

  /** Adds or replaces columns. Outside values come in through `argument`. */
  derive<Added extends Record<string, Cell | undefined>>(columns: (row: Row) => Added): Table<With<Row, Stored<Added>>>;
  derive<Added extends Record<string, Cell | undefined>, Argument>(
    columns: (row: Row, argument: Argument) => Added,
    argument: Argument,
  ): Table<With<Row, Stored<Added>>>;
  derive<Added extends Record<string, SqlExpression>>(columns: Added): Table<With<Row, Derived<Added>>>;
  derive(columns: ((...args: never[]) => unknown) | Record<string, SqlExpression>, argument?: unknown): object {
    return typeof columns === 'function'
      ? new Table(node('derive', { input: this[NODE], fn: rowFunction(columns, argument) }))
      : new Table(node('deriveSql', { input: this[NODE], columns }));
  }

  /** Adds the key of a map's highest count: the first such key in a tie, and null if there is no count. */
  topKey<As extends string>(
    column: NameOf<Row, Readonly<Record<string, number | bigint | null>>>,
    options: { readonly as: As },
  ): Table<With<Row, Record<As, string | null>>> {
    return new Table(node('topKey', { input: this[NODE], column, as: options.as }));
  }

  /** Keeps only these columns, in this order. */
  select<Key extends Name<Row>>(...names: [Key, ...Key[]]): Table<Flat<Pick<Row, Key>>> {
    return new Table(node('select', { input: this[NODE], names }));
  }

  /** Takes `{ oldName: 'newName' }`. */
  rename<const Names extends Partial<Record<keyof Row, string>>>(
    names: Names & Record<Exclude<keyof Names, keyof Row>, never>,
  ): Table<Renamed<Row, Names>> {
    return new Table(node('rename', { input: this[NODE], names }));
  }

  /** Joins on columns that both tables have. A null key matches nothing. */
  join<Other, On extends Shared<Row, Other>, How extends JoinType = 'inner'>(
    other: Table<Other>,
    options: { readonly on: On | readonly On[]; readonly how?: How } & NoInfer<
      Refused<'columnsInBothTables', How extends 'semi' | 'anti' ? never : Exclude<keyof Row & keyof Other, On>>
    >,
  ): Table<Joined<Row, Other, On, How>> {
    assertKind('The first argument of join', other, 'table');
    const on = [options.on].flat() as string[];
    return new Table(node('join', { input: this[NODE], other: other[NODE], on, how: options.how ?? 'inner' }));
  }

  /** The rows of both, repeats included. Columns match by name. */
  union<Own, Other extends Alike<Own>>(
    this: Table<Own>,
    other: Table<Other> & NoInfer<Refused<'columnsInOneTable', Exclude<keyof Other, keyof Own>>>,
  ): Table<Unioned<Own, Other>> {
    assertKind('The argument of union', other, 'table');
    return new Table(node('union', { input: this[NODE], other: other[NODE] }));
  }

  /** Drops repeated rows. */
  distinct(): Table<Row> {
    return new Table(node('distinct', { input: this[NODE] }));
  }

  /** Groups rows by these columns, as in `.groupBy('item').aggregate({ plays: { sum: 'value' } })`. */
  groupBy<Key extends Name<Row>>(...keys: [Key, ...Key[]]): Groups<Row, Key> {
    return { aggregate: (aggregates) => new Table(node('aggregate', { input: this[NODE], keys, aggregates })) };
  }

  /** Stores the rows in this many partitions. No result depends on it. */
  repartition(partitions: number): Table<Row> {
    return new Table(node('repartition', { input: this[NODE], partitions }));
  }

  /** Gives columns their roles. Without `value`, each row counts 1. A null in a role stops the run. */
  interactions<Own, User extends NameOf<Own, Id>, Item extends NameOf<Own, Id>, Time extends NameOf<Own, Date> = never>(
    this: Table<Own>,
    roles: {
      readonly user: User;
      readonly item: Item;
      readonly value?: NameOf<Own, number | bigint>;
      readonly time?: Time;
    },
  ): Interactions<InteractionOf<Own[User], Own[Item], Time>> {
    return new Interactions(node('interactions', { input: this[NODE], roles }));
  }

  /** Writes the rows to a file (`.csv`, `.parquet`) or a folder. Name it among a pipeline's results. */
  export(path: string, options: ExportOptions = {}): Export {
    return exportRows(this[NODE], path, options);
  }
}
