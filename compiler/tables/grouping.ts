/** Steps that regroup the rows of one table. They shuffle, so their output is stored. */
import { type Columns, type ColumnType, isNullable, nullable, required } from '../../dsl/columns.js';
import type { TableNodeOf } from '../../dsl/nodes.js';
import { type Fault, text, wholeNumber } from '../../dsl/rules.js';
import { checkValue, shown } from '../checks.js';
import type { Context, Relation } from '../context.js';
import { variableName } from '../python-text.js';
import { identifier } from '../sql-text.js';
import { checkColumn, checkDistinct, type Kind, NUMERIC, SCALAR, selectList, typeOf } from './columns.js';

interface Aggregated {
  readonly sql: string;
  readonly type: ColumnType;
}

function asNullAs(source: ColumnType, type: ColumnType): ColumnType {
  return isNullable(source) ? nullable(type) : type;
}

const AGGREGATES = new Map<string, { takes: Kind; of: (column: string, type: ColumnType) => Aggregated }>([
  ['countDistinct', { takes: SCALAR, of: (column) => ({ sql: `int(count(DISTINCT ${column}))`, type: 'int' }) }],
  ['min', { takes: SCALAR, of: (column, type) => ({ sql: `min(${column})`, type }) }],
  ['max', { takes: SCALAR, of: (column, type) => ({ sql: `max(${column})`, type }) }],
  ['mean', { takes: NUMERIC, of: (column, type) => ({ sql: `avg(${column})`, type: asNullAs(type, 'double') }) }],
  [
    'sum',
    {
      takes: NUMERIC,
      // A sum of ints outgrows an int but must stay a JavaScript number.
      of: (column, type) =>
        required(type) === 'int'
          ? { sql: `double(sum(${column}))`, type: asNullAs(type, 'double') }
          : { sql: `sum(${column})`, type },
    },
  ],
]);

function aggregated(name: string, wanted: unknown, columns: Columns): Aggregated | Fault[] {
  if (wanted === 'count') return { sql: 'int(count(*))', type: 'int' };
  const entries = Object.entries<unknown>(typeof wanted === 'object' ? { ...wanted } : {});
  const [[operation, column] = ['']] = entries;
  const aggregate = AGGREGATES.get(operation);
  if (aggregate === undefined || entries.length > 1) {
    const fix = `Use 'count', or one of ${[...AGGREGATES.keys()].map((key) => `{ ${key}: column }`).join(', ')}.`;
    return [{ message: `aggregate: ${shown(wanted)}, given for ${shown(name)}, is not an aggregate.`, fix }];
  }
  const faults = checkColumn(operation, column, columns, aggregate.takes);
  return faults.length > 0 ? faults : aggregate.of(identifier(String(column)), typeOf(String(column), columns));
}

export function aggregate(node: TableNodeOf<'aggregate'>, input: Relation, context: Context): Relation | undefined {
  const { keys, at } = node;
  const names = [...keys, ...Object.keys(node.aggregates)];
  const faults = [
    ...checkValue('groupBy: the first column', keys[0], text),
    ...keys.flatMap((key) => checkColumn('groupBy', key, input.columns, SCALAR)),
    ...checkDistinct('aggregate', names),
  ];
  const made = new Map<string, Aggregated>();
  for (const [name, wanted] of Object.entries(node.aggregates)) {
    const outcome = aggregated(name, wanted, input.columns);
    if (Array.isArray(outcome)) faults.push(...outcome);
    else made.set(name, outcome);
  }
  if (context.reportFaults(at, faults)) return undefined;
  const select = selectList(names, new Map([...made].map(([name, { sql }]) => [name, sql])));
  const sql = `${select}\nFROM input\nGROUP BY ${keys.map(identifier).join(', ')}`;
  const columns = Object.fromEntries(names.map((name) => [name, made.get(name)?.type ?? typeOf(name, input.columns)]));
  const hint = variableName(`grouped_by_${keys.join('_')}`);
  return context.sql({ hint, at, type: 'Query', inputs: { input }, sql }, { columns, mayBeNonFinite: true });
}

export function distinct({ at }: TableNodeOf<'distinct'>, input: Relation, context: Context): Relation {
  const maps = Object.keys(input.columns).flatMap((name) => checkColumn('distinct', name, input.columns, SCALAR));
  context.reportFaults(
    at,
    maps.map((fault) => ({ ...fault, fix: 'Spark cannot compare maps. Leave the column out with select.' })),
  );
  return context.sql({ hint: 'distinct', at, type: 'Query', inputs: { input }, sql: 'SELECT DISTINCT * FROM input' });
}

export function repartition(node: TableNodeOf<'repartition'>, input: Relation, context: Context): Relation {
  const { partitions, at } = node;
  if (context.reportFaults(at, checkValue('repartition: the count', partitions, wholeNumber(1, 100_000)))) return input;
  const sql = `SELECT /*+ REPARTITION(${partitions}) */ * FROM input`;
  return context.sql({ hint: 'repartitioned', at, type: 'Query', inputs: { input }, sql });
}
