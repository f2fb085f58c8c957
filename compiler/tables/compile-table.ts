import type { TableNode, TableNodeOf } from '../../dsl/nodes.js';
import { type Context, type Relation, storedRelation } from '../context.js';
import { Step } from '../script.js';
import { compileServed } from '../serving/served.js';
import { checkStorable } from './columns.js';
import { join, union } from './combining.js';
import { aggregate, distinct, repartition } from './grouping.js';
import { interactions, keep, merge, sample } from './interactions.js';
import { derive, deriveSql, filter, rename, select, topKey } from './row-wise.js';
import { rows, source } from './sources.js';
import { fold, folds, given, part, split } from './splits.js';
import { query } from './sql-tag.js';
import { tablePart, tableSplit } from './table-split.js';
import { weigh } from './weighting.js';

type StepNode = Extract<TableNode, { input: TableNode }>;
type StepCompiler<Kind extends StepNode['kind']> = (
  node: TableNodeOf<Kind>,
  input: Relation,
  context: Context,
) => Relation | undefined;

const STEPS: { [Kind in StepNode['kind']]: StepCompiler<Kind> } = {
  filter,
  derive,
  deriveSql,
  topKey,
  select,
  rename,
  join,
  union,
  distinct,
  aggregate,
  repartition,
  interactions,
  keep,
  weigh,
  merge,
  sample,
  split,
  part,
  given,
  tableSplit,
  tablePart,
  folds,
  fold,
};

/** Steps whose options can be checked without knowing their input, against interactions that have every role. */
const SELF_CONTAINED = new Set<StepNode['kind']>(['repartition', 'keep', 'weigh', 'merge', 'sample', 'split', 'folds']);

const ANY_INTERACTIONS = storedRelation(new Step('unknown', 'unknown'), {
  user: 'string',
  item: 'string',
  value: 'double',
  time: 'timestamp',
});

function compileStep(node: StepNode, input: Relation, context: Context): Relation | undefined {
  return (STEPS[node.kind] as StepCompiler<StepNode['kind']>)(node, input, context);
}

/** Reports the mistakes that do not follow from those in a step's input. */
function checkAlone(node: StepNode, context: Context): void {
  if (node.kind === 'sample') for (const other of node.keepUsersOf) context.table(other);
  if (!SELF_CONTAINED.has(node.kind)) return;
  compileStep(node.kind === 'sample' ? { ...node, keepUsersOf: [] } : node, ANY_INTERACTIONS, context);
}

function compileNode(node: TableNode, context: Context): Relation | undefined {
  if (node.kind === 'source') return source(node, context);
  if (node.kind === 'rows') return rows(node, context);
  if (node.kind === 'query') return query(node, context);
  if (node.kind === 'served') return compileServed(node, context);
  const input = context.table(node.input);
  if (input) return compileStep(node, input, context);
  checkAlone(node, context);
  return undefined;
}

export function compileTable(node: TableNode, context: Context): Relation | undefined {
  const relation = compileNode(node, context);
  return relation && context.reportFaults(node.at, checkStorable(relation.columns)) ? undefined : relation;
}
