import type { GraphNode } from '../../dsl/analysis.js';
import type { Context } from '../context.js';
import { Call } from '../python-text.js';
import { checkedApart, checkOptions, type Fault, optional, type Rule, wholeNumber } from '../rules.js';
import type { Step } from '../script.js';
import { compileNames } from '../serving/fitted.js';
import { typeOf } from '../tables/columns.js';
import { compileAttribute } from './attribute.js';

const MOST_GROUPS = 100;

const VALUES: Rule = {
  expected: `a list of 1 to ${MOST_GROUPS} strings, numbers or booleans`,
  accepts: (values) =>
    Array.isArray(values) &&
    values.length > 0 &&
    values.length <= MOST_GROUPS &&
    values.every((value) => ['string', 'number', 'bigint', 'boolean'].includes(typeof value)),
};

function checkPairs({ by, options }: NonNullable<GraphNode['pairs']>): Fault[] {
  const rules = { by: checkedApart, from: checkedApart, only: optional(VALUES), maxPerUser: optional(wholeNumber(2)) };
  const faults = checkOptions('graph: pairs', options, rules);
  if (options.only !== undefined && by === undefined) {
    faults.push({ message: 'graph: pairs.only lists values of no column.', fix: "Add by: 'column' and from: table." });
  }
  return faults;
}

export function compileGraph(node: GraphNode, name: string, context: Context): Step | undefined {
  const { pairs, options, at } = node;
  const rows = context.table(node.input);
  const top = optional(wholeNumber(1, 100));
  const faults = checkOptions('graph', options, { top, itemNames: checkedApart, pairs: checkedApart });
  if (!context.passes(at, [...faults, ...(pairs ? checkPairs(pairs) : [])]) || !rows) return undefined;

  const ids = { user: typeOf('user', rows.columns), item: typeOf('item', rows.columns) };
  const graph = { ids, at, whose: "the graph's" } as const;
  const isGrouped = pairs && (pairs.by ?? pairs.from) !== undefined;
  const labels = isGrouped ? compileAttribute('graph: pairs', pairs, { ...graph, side: 'user' }, context) : undefined;
  const { only, maxPerUser = 5000 } = pairs?.options ?? {};
  const listed = Array.isArray(only) ? [...new Set(only.map(String))] : undefined;
  return context.script.addNamed(name, at, 'Graph', {
    ids: context.script.add(`${rows.step.name}_ids`, at, 'Ids', { rows: rows.step }),
    names: compileNames('graph: itemNames', node.itemNames, { ...graph, side: 'item' }, context),
    top: options.top ?? 10,
    pairs: pairs && new Call('ItemPairs', [], { maxPerUser, by: pairs.by, labels, only: listed }),
  });
}
