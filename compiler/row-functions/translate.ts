import { type Columns, type ColumnType, nullable, required } from '../../dsl/columns.js';
import type { RowFunction } from '../../dsl/nodes.js';
import { VECTOR } from '../column-types.js';
import type { Problem } from '../problem.js';
import { identifier } from '../sql-text.js';
import { withinStack } from './chains.js';
import { type Context, evaluate, evaluateTest } from './evaluate.js';
import { placeOf } from './place.js';
import { located, Refusal, Refusals, together } from './refusal.js';
import { lowerFunction } from './syntax/statements.js';
import type { Tree } from './syntax/tree.js';
import { sql } from './values/sql.js';
import { describe, stored, type Value } from './values/value.js';

interface DerivedColumn {
  sql: string;
  type: ColumnType;
}

function contextOf({ argument }: RowFunction, columns: Columns, mayBeNonFinite: readonly string[]): Context {
  const fields = Object.entries(columns)
    .filter(([, type]) => required(type) !== VECTOR)
    .map(([name, type]) => [name, stored(sql(identifier(name)), type, !mayBeNonFinite.includes(name))] as const);
  return { row: { kind: 'row', fields: new Map(fields) }, argument, facts: [] };
}

function translate<Result>(
  fn: RowFunction,
  inSql: string,
  work: (tree: Tree) => Result,
): Result | { problems: Problem[] } {
  try {
    return withinStack(() => {
      const tree = lowerFunction(fn.source);
      return located(tree.span, () => work(tree));
    });
  } catch (error) {
    if (!(error instanceof Refusals)) throw error;
    const wayOut = `Write it in Spark SQL instead: ${inSql}.`;
    return { problems: error.all.map(({ message, fix = wayOut, span }) => ({ message, fix, at: placeOf(span, fn) })) };
  }
}

function toColumn(name: string, value: Value): DerivedColumn {
  if (value.kind !== 'expression' || value.type === 'pieces') {
    throw new Refusal(`The column '${name}' would hold ${describe(value)}.`, 'Give it a single value.');
  }
  if (value.type === 'nothing')
    throw new Refusal(`The column '${name}' is always ${describe(value)}, so it has no type.`);
  const type = value.type === 'map' ? (`map<${String(value.entry)}>` as ColumnType) : value.type;
  return { sql: value.text, type: value.absent ? nullable(type) : type };
}

/**
 * The SQL for whether a row function's result is truthy. It is never NULL.
 *
 * Doubles read from a source are finite, which keeps comparisons plain. `mayBeNonFinite` names the columns that an earlier
 * step made, where NaN and the infinities may occur.
 */
export function translateCondition(
  fn: RowFunction,
  columns: Columns,
  mayBeNonFinite: readonly string[] = [],
): { sql: string } | { problems: Problem[] } {
  return translate(fn, '.filter(sql`…`)', (tree) => ({
    sql: evaluateTest(tree, contextOf(fn, columns, mayBeNonFinite)).text,
  }));
}

/** The SQL and type of each property of the object that a row function returns. Undefined is stored as null. */
export function translateColumns(
  fn: RowFunction,
  columns: Columns,
  mayBeNonFinite: readonly string[] = [],
): { columns: Record<string, DerivedColumn> } | { problems: Problem[] } {
  return translate(fn, ".derive({ name: sql`…`.as('double') })", (tree) => {
    const result = evaluate(tree, contextOf(fn, columns, mayBeNonFinite));
    if (result.kind !== 'object') {
      const fix = 'Return an object of columns, as in (row) => ({ hours: row.seconds / 3600 }).';
      throw new Refusal(`The function returns ${describe(result)}.`, fix);
    }
    const derived = [...result.fields].map(
      ([name, value]) =>
        () =>
          located(tree.span, () => [name, toColumn(name, value)] as const),
    );
    return { columns: Object.fromEntries(together(derived)) };
  });
}
