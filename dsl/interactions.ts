import { type Export, type ExportOptions, exportRows } from './export.js';
import { KIND, NODE } from './hidden.js';
import { assertArray, assertKind } from './kinds.js';
import { type MergeRule, node, type TableNode } from './nodes.js';
import type { With } from './row-types.js';
import type { Sql } from './sql.js';
import { Table } from './table.js';

export type Id = string | number | bigint;

export interface Interaction {
  user: Id;
  item: Id;
  value: number;
}

export interface TimedInteraction extends Interaction {
  time: Date;
}

/** `'latest'` needs a time. */
export type MergeRuleFor<Row> = Row extends TimedInteraction ? MergeRule : Exclude<MergeRule, 'latest'>;

export interface SampleOptions {
  /** Above 0 and at most 1. */
  readonly fraction: number;
  /** Whether single rows (the default) or whole users are drawn. */
  readonly by?: 'rows' | 'users';
  readonly seed?: number;
  /** Users who appear in any of these keep all their rows. */
  readonly keepUsersOf?: readonly Interactions[];
}

type Roles = Partial<TimedInteraction>;

type WithRoles<Row, Added> = Extract<With<Row, Required<Added>>, Interaction>;

function keepingRoles<Row extends Interaction>(table: Table<unknown>): Interactions<Row> {
  const roles = { user: 'user', item: 'item', value: 'value' };
  return new Interactions(node('interactions', { input: table[NODE], roles, keepsRoles: true }));
}

/** User-item events: rows of `user`, `item`, `value` and maybe `time`. A pair may repeat. */
export class Interactions<out Row extends Interaction = Interaction> {
  declare protected readonly row?: Row;
  readonly [KIND] = 'interactions';
  readonly [NODE]: TableNode;

  constructor(rows: TableNode) {
    this[NODE] = rows;
  }

  /** Keeps the rows for which the condition holds. It sees raw values, whatever the weighting. */
  filter(condition: ((row: Row) => unknown) | Sql): Interactions<Row>;
  filter<Argument>(condition: (row: Row, argument: Argument) => unknown, argument: Argument): Interactions<Row>;
  filter(condition: ((...args: never[]) => unknown) | Sql, argument?: unknown): Interactions<Row> {
    return new Interactions(this.toTable().filter(condition as () => unknown, argument)[NODE]);
  }

  /**
   * Replaces `user`, `item`, `value` or `time`, from raw values. Unlike a weighting, it also changes held-out rows.
   *
   * @example plays.derive(({ value }) => ({ value: Math.log1p(value) }))
   */
  derive<Own extends Interaction, Added extends Roles, Argument = undefined>(
    this: Interactions<Own>,
    roles: (row: Own, argument: Argument) => Added,
    argument?: Argument,
  ): Interactions<WithRoles<Own, Added>> {
    return keepingRoles(this.toTable().derive(roles, argument as Argument));
  }

  /** The rows of both, repeats included. The weighting of these rows holds for all. */
  union<Own extends Interaction>(this: Interactions<Own>, other: Interactions<NoInfer<Own>>): Interactions<Own> {
    assertKind('The argument of union', other, 'interactions');
    return keepingRoles(new Table(node('union', { input: this[NODE], other: other[NODE] })));
  }

  /** Drops users and items with fewer rows than this, again and again until both minimums hold. */
  keep(options: { readonly minPerUser?: number; readonly minPerItem?: number }): Interactions<Row> {
    return new Interactions(node('keep', { input: this[NODE], options }));
  }

  /** Leaves one row a pair, with the pair's latest time. */
  merge(rule: MergeRuleFor<Row>): Interactions<Row> {
    return new Interactions(node('merge', { input: this[NODE], rule }));
  }

  /** Records a weighting, applied at fit time to the merged rows being fitted. Held-out values stay raw. */
  weigh(weighting: 'log' | 'binary'): Interactions<Row>;
  weigh(weighting: 'clip', options: { readonly min?: number; readonly max?: number }): Interactions<Row>;
  weigh(weighting: 'bm25', options?: { readonly k1?: number; readonly b?: number }): Interactions<Row>;
  weigh(name: string, options: Readonly<Record<string, number>> = {}): Interactions<Row> {
    return new Interactions(node('weigh', { input: this[NODE], weighting: { name, options } }));
  }

  /** A seeded sample. With one seed, a smaller fraction is a part of a larger one. */
  sample({ keepUsersOf = [], ...options }: SampleOptions): Interactions<Row> {
    assertArray('sample: keepUsersOf', keepUsersOf);
    for (const other of keepUsersOf) assertKind('sample: each of keepUsersOf', other, 'interactions');
    const others = keepUsersOf.map((other) => other[NODE]);
    return new Interactions(node('sample', { input: this[NODE], options, keepUsersOf: others }));
  }

  /** The same rows as a table, with raw values. */
  toTable<Own extends Interaction>(this: Interactions<Own>): Table<Own> {
    return new Table(this[NODE]);
  }

  /** Writes the rows, with raw values, to a file (`.csv`, `.parquet`) or a folder. */
  export(path: string, options: ExportOptions = {}): Export {
    return exportRows(this[NODE], path, options);
  }
}

/** A step that is applied to training rows only. */
export type Preparation<Row extends Interaction> = (train: Interactions<Row>) => Interactions;
