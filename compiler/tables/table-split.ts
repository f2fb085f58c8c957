/** A random split of any table. Its stage has two more columns than its relation shows. */
import { type Columns, isNullable } from '../../dsl/columns.js';
import type { TableNodeOf } from '../../dsl/nodes.js';
import { entryType } from '../column-types.js';
import type { Context, Relation } from '../context.js';
import { identifier, literal } from '../sql-text.js';
import { selectList } from './columns.js';
import { Draws, uniform } from './draws.js';
import { partBy } from './split-sql.js';
import { checkSplit, partName, partsIn } from './splits.js';

/** The names of the added columns: each row's part, and a hash that stands for the row. */
export function marksOf(columns: Columns): { part: string; hash: string } {
  const spare = (name: string): string => (Object.hasOwn(columns, name) ? spare(`${name}_`) : name);
  return { part: spare('part'), hash: spare('row_hash') };
}

/** The terms that identify a row. Spark cannot compare maps, and its hash passes over nulls. */
function contentOf(columns: Columns): string {
  const terms = Object.entries(columns).flatMap(([name, type]) => {
    const column = identifier(name);
    const value = entryType(type) ? `array_sort(map_entries(${column}))` : column;
    return isNullable(type) ? [value, `isnull(${column})`] : [value];
  });
  return terms.join(', ');
}

export function tableSplit({ options, at }: TableNodeOf<'tableSplit'>, input: Relation, context: Context): Relation {
  if (context.reportFaults(at, checkSplit('splitRandom', options))) return input;
  const { part, hash } = marksOf(input.columns);
  const draws = new Draws('splitRandom', options.seed, input);
  const content = contentOf(input.columns);
  // Identical rows are numbered, so that they can fall in different parts.
  const occurrence = `row_number() OVER (PARTITION BY ${content} ORDER BY NULL)`;
  const marked = partBy(options, (share) => `${uniform(hash)} < ${share}`, '', part);
  const sql = `WITH hashed AS (
  SELECT *, ${draws.hash('row', `${content},\n    ${occurrence}`)} AS ${hash}
  FROM input
)
SELECT *,
  ${marked}
FROM hashed`;
  const fields = { column: part, parts: partsIn(options) };
  return context.sql({ hint: 'split', at, type: 'Split', inputs: { input }, sql, fields }, { draws: draws.history });
}

export function tablePart({ part, at }: TableNodeOf<'tablePart'>, input: Relation, context: Context): Relation {
  const sql = `${selectList(Object.keys(input.columns))} FROM input WHERE ${marksOf(input.columns).part} = ${literal(part)}`;
  return context.sql({ hint: partName({ parts: [part] }), at, inputs: { input }, sql });
}
