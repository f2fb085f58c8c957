import { type ColumnType, isNullable, required, type Scalar } from '../../dsl/columns.js';
import type { SqlNode, SqlValue, TableNodeOf } from '../../dsl/nodes.js';
import type { Fault } from '../../dsl/rules.js';
import { shown } from '../checks.js';
import { sparkType } from '../column-types.js';
import type { Context, Relation, SqlStep } from '../context.js';
import { counted, MAX_TERMS } from '../limits.js';
import { isDate } from '../python-text.js';
import { identifier, literal } from '../sql-text.js';
import { checkDeclared, selectList } from './columns.js';
import { endsEnclosed } from './sql-holes.js';
import { readsOf } from './sql-reads.js';

function isScalar(value: unknown): value is Scalar {
  if (isDate(value)) return !Number.isNaN(value.getTime());
  return value === null || ['string', 'number', 'bigint', 'boolean'].includes(typeof value);
}

/** A line's end closes a comment, but nothing after the last piece may close a quote. */
function checkHoles(pieces: readonly string[]): Fault[] {
  if (pieces.slice(0, -1).some(endsEnclosed)) {
    const fix = "A value brings its own quotes: write name = ${name}, or name LIKE ${name + '%'}.";
    return [{ message: 'sql: a ${value} stands inside quotes or a comment.', fix }];
  }
  return endsEnclosed(`${pieces.at(-1) ?? ''}\n`) ? [{ message: 'sql: a quote or a comment is not closed.' }] : [];
}

/** The text of a `sql` tag, in brackets. The tables that it reads are added to `inputs`. */
export function sqlText(node: SqlNode, inputs: Record<string, Relation>, context: Context): string | undefined {
  function fill(value: Exclude<SqlValue, { sql: SqlNode }>): string | undefined {
    if ('table' in value) {
      const relation = context.table(value.table);
      const alias = `input_${Object.keys(inputs).length + 1}`;
      if (relation) inputs[alias] = relation;
      return relation && alias;
    }
    const values: unknown[] = Array.isArray(value.literal) ? value.literal : [value.literal];
    if (values.length > 0 && values.every(isScalar)) return values.map(signed).join(', ');
    const fix = 'Interpolate a string, number, bigint, boolean, Date, null, a list of them, a table or more sql.';
    context.reportFaults(node.at, [{ message: `sql cannot take ${shown(value.literal)}.`, fix }]);
    return undefined;
  }

  function splice({ text, at }: SqlNode, filled: readonly (string | undefined)[]): string | undefined {
    if (filled.includes(undefined)) return undefined;
    if (context.reportFaults(at, checkHoles(text))) return undefined;
    const whole = text
      .map((piece, index) => piece + (filled[index] ?? ''))
      .join('')
      .trim();
    // A comment at the end must not swallow what follows.
    return whole.includes('--') ? `${whole}\n` : whole;
  }

  // Without recursion, since a loop can nest pieces thousands deep.
  const open = [{ piece: node, filled: [] as (string | undefined)[] }];
  let text: string | undefined;
  for (let inner = open.at(-1); inner; inner = open.at(-1)) {
    if (open.length > MAX_TERMS) {
      const message = `sql has more than ${counted(MAX_TERMS)} pieces within one another, which is the limit.`;
      context.reportFaults(node.at, [{ message, fix: 'Give a list in one piece, as in sql`x IN (${values})`.' }]);
      return undefined;
    }
    const value = inner.piece.values[inner.filled.length];
    if (value === undefined) {
      text = splice(inner.piece, inner.filled);
      open.pop();
      open.at(-1)?.filled.push(text);
    } else if ('sql' in value) open.push({ piece: value.sql, filled: [] });
    else inner.filled.push(fill(value));
  }
  return text === undefined ? undefined : `(${text})`;
}

/** After a minus sign, a bare negative number would start a comment. */
function signed(value: Scalar): string {
  const text = literal(value);
  return text.startsWith('-') ? `(${text})` : text;
}

/** Casts an expression to its declared type, and fails on a null that the type does not allow. */
export function typed(expression: string, name: string, type: ColumnType): string {
  const cast = `CAST(${expression} AS ${sparkType(type)})`;
  if (isNullable(type)) return cast;
  const message = `The column ${shown(name)} is null in some row. To allow that, declare it as '${type}?'.`;
  return `coalesce(${cast}, raise_error(${literal(message)}))`;
}

/** A step that holds a user's SQL. One that depends on more than its inputs is stored, so that a run sees one result. */
export function withOwnReads(step: SqlStep): SqlStep {
  const columns = Object.values(step.inputs).flatMap((input) => Object.entries(input.columns));
  const times = columns.filter(([, type]) => required(type) === 'timestamp').map(([name]) => name);
  const { files, tables, volatile } = readsOf(step.sql, Object.keys(step.inputs), times);
  if (files.length + tables.length === 0 && volatile === undefined) return step;
  const fields = {
    files: files.length > 0 ? files : undefined,
    tables: tables.length > 0 ? tables : undefined,
    volatile,
  };
  return { ...step, type: 'ExternalQuery', fields };
}

export function query(node: TableNodeOf<'query'>, context: Context): Relation | undefined {
  const { columns, at } = node;
  const inputs = {};
  const text = sqlText(node.sql, inputs, context);
  if (context.reportFaults(at, checkDeclared('sql', columns)) || text === undefined) return undefined;
  // Unqualified, a missing column named `user` would be taken for the function that gives the login name.
  const casts = Object.entries(columns).map(
    ([name, type]) => [name, typed(`query.${identifier(name)}`, name, type)] as const,
  );
  const sql = `${selectList(Object.keys(columns), new Map(casts))}\nFROM ${text} AS query`;
  return context.sql(withOwnReads({ hint: 'query', at, type: 'Query', inputs, sql }), {
    columns,
    mayBeNonFinite: true,
    weightings: [],
  });
}
