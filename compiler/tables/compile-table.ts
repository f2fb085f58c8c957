import type { TableNode, TableNodeOf } from '../../dsl/graph.js';
import type { Context, Relation } from '../context.js';
import * as combining from './combining.js';
import * as grouping from './grouping.js';
import * as interactions from './interactions.js';
import * as rowWise from './row-wise.js';
import { rows, source } from './sources.js';
import * as splits from './splits.js';
import { query } from './sql-tag.js';
import { weigh } from './weighting.js';

type StepKind = Extract<TableNode, { input: TableNode }>['kind'];
type StepCompiler<Kind extends StepKind> = (
  node: TableNodeOf<Kind>,
  input: Relation,
  context: Context,
) => Relation | undefined;

const STEPS: { [Kind in StepKind]: StepCompiler<Kind> } = {
  ...rowWise,
  ...combining,
  ...grouping,
  ...interactions,
  ...splits,
  weigh,
};

export function compileTable(node: TableNode, context: Context): Relation | undefined {
  if (node.kind === 'source') return source(node, context);
  if (node.kind === 'rows') return rows(node, context);
  if (node.kind === 'query') return query(node, context);
  const input = context.table(node.input);
  // A second table's mistakes are reported even when the first has some.
  if ('other' in node) context.table(node.other);
  return input && (STEPS[node.kind] as StepCompiler<StepKind>)(node, input, context);
}
