/** Tables that describe users or items, for the models that take them. */
import type { Location } from '../../dsl/location.js';
import type { FeatureNodes, Side } from '../../dsl/nodes.js';
import type { Fault } from '../../dsl/rules.js';
import { isNumeric } from '../column-types.js';
import type { Context, Relation } from '../context.js';
import { MultilineString } from '../python-text.js';
import type { Step } from '../script.js';
import { identifier, literal } from '../sql-text.js';
import { checkColumn, SCALAR } from '../tables/columns.js';
import { checkShared } from '../tables/combining.js';

function checkFeatures(side: Side, table: Relation, train: Relation): Fault[] {
  const owner = `${side}Features`;
  const names = Object.keys(table.columns);
  if (!names.includes(side)) {
    return [{ message: `${owner} needs a column named '${side}'.`, fix: `Use .rename({ ${side}Id: '${side}' }).` }];
  }
  if (names.length === 1) return [{ message: `${owner} needs a column of features beside '${side}'.` }];
  return [
    ...checkShared(`${owner} and the interactions`, side, table.columns, train.columns),
    ...names.flatMap((name) => checkColumn(owner, name, table.columns, SCALAR)),
  ];
}

/** One row for each cell. A column's name is quoted, so that it cannot run into a value and spell another feature. */
function featuresSql(side: Side, { columns }: Relation): string {
  const cells = Object.entries(columns)
    .filter(([name]) => name !== side)
    .map(([name, type]) => {
      const [column, label] = [identifier(name), literal(JSON.stringify(name))];
      return isNumeric(type) ? `${label}, double(${column})` : `${label} || string(${column}), 1D`;
    });
  return `SELECT ${side}, stack(\n  ${cells.length},\n  ${cells.join(',\n  ')}\n) AS (feature, weight) FROM input`;
}

/** The fields that a `Matrix` needs to carry the features. */
export function compileFeatures(
  nodes: FeatureNodes,
  { train, ids, at }: { readonly train: Relation; readonly ids: Step; readonly at: Location },
  context: Context,
): Record<`${Side}Features`, Step | undefined> {
  function features(side: Side): Step | undefined {
    const node = nodes[side];
    const table = node && context.table(node);
    if (!table || context.reportFaults(node.at, checkFeatures(side, table, train))) return undefined;
    const fields = { inputs: { input: table.step }, sql: new MultilineString(featuresSql(side, table)), ids, side };
    return context.script.add(`${train.step.name}_${side}_features`, at, 'Features', fields);
  }
  return { userFeatures: features('user'), itemFeatures: features('item') };
}
