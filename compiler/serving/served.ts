/** The tables that a fitted model gives. */
import type { Columns } from '../../dsl/columns.js';
import type { Choice, ListsNode, ServedNode, Side } from '../../dsl/nodes.js';
import { flag, optional } from '../../dsl/rules.js';
import { checkOptions, shown } from '../checks.js';
import { VECTOR } from '../column-types.js';
import { type Context, type Relation, storedRelation } from '../context.js';
import { checkIds, type Subject } from '../results/id-tables.js';
import { listLength } from '../results/metrics.js';
import { typeOf } from '../tables/columns.js';
import { checkCells, rows } from '../tables/sources.js';
import { type CompiledFit, compileFitted } from './fitted.js';
import { compileIndex } from './indexes.js';

const FOR_USERS = { k: listLength, excludeSeen: optional(flag) };

const USES = {
  recommend: { type: 'Recommend', hint: 'recommended', field: 'users', rules: FOR_USERS },
  foldIn: { type: 'FoldIn', hint: 'folded_in', field: 'rows', rules: FOR_USERS },
  similarItems: { type: 'SimilarItems', hint: 'similar_items', field: 'items', rules: { k: listLength } },
};

function compileChoice(
  owner: string,
  choice: Choice | undefined,
  subject: Subject,
  context: Context,
): Relation | undefined {
  const { side, ids, at } = subject;
  if (!choice) return undefined;
  if ('table' in choice) {
    const table = context.table(choice.table);
    if (table) context.reportFaults(at, checkIds(owner, side, table.columns, subject));
    return table;
  }
  const columns = { [side]: ids[side] };
  const listed = Array.isArray(choice.ids) ? choice.ids.map((id: unknown) => ({ [side]: id })) : undefined;
  if (listed && checkCells(listed, columns).length === 0) {
    return rows({ kind: 'rows', at, rows: listed, columns }, context);
  }
  const wanted = `a table, or a list of ids of the model's type, ${shown(ids[side])}`;
  context.reportFaults(at, [{ message: `${owner} must be ${wanted}; not ${shown(choice.ids)}.` }]);
  return undefined;
}

function lists(node: ListsNode, model: CompiledFit, context: Context): Relation | undefined {
  const { use, options, at } = node;
  const { family } = model;
  const { type, hint, field, rules } = USES[use];
  const faults = checkOptions(use, options, rules);
  if (use === 'similarItems' && node.index) faults.push({ message: 'similarItems cannot use an index.' });
  if (use === 'foldIn' && family && !family.capabilities.includes('foldIn')) {
    const fix = "Fit it again with the new users' rows, or use als(…).";
    faults.push({ message: `foldIn needs an ALS model, and this one is ${family.name}.`, fix });
  }
  if (use === 'similarItems' && family && !family.capabilities.includes('factors')) {
    const fix = 'Use als, sgd or lightfm.';
    faults.push({ message: `similarItems needs a model with factors, and ${family.name} has none.`, fix });
  }
  context.reportFaults(at, faults);

  const chosen = (option: string, side: Side, choice: Choice | undefined): Relation | undefined =>
    compileChoice(`${use}: ${option}`, choice, { side, ids: model.ids, at }, context);
  const queries = chosen(field, use === 'recommend' ? 'user' : 'item', node.queries);
  if (use === 'foldIn' && !queries) return undefined;
  const step = context.addStep(node, hint, type, {
    model: model.step,
    ...options,
    [field]: queries?.step,
    allow: chosen('allow', 'item', node.allow)?.step,
    deny: chosen('deny', 'item', node.deny)?.step,
    index: node.index && compileIndex(`${use}: index`, node.index, model, at, context),
  });
  const { item } = model.ids;
  const user = use === 'foldIn' && queries ? typeOf('user', queries.columns) : model.ids.user;
  const ids: Columns = use === 'similarItems' ? { item, rank: 'int', similar: item } : { user, rank: 'int', item };
  return storedRelation(step, { ...ids, score: 'double?', source: 'string' });
}

export function compileServed(node: ServedNode, context: Context): Relation | undefined {
  const model = compileFitted(node.model, context);
  if (!model) return undefined;
  if (node.use !== 'factors') return lists(node, model, context);
  const { side } = node;
  const step = context.addStep(node, `${side}_factors`, 'ModelFactors', { model: model.step, side });
  return storedRelation(step, { [side]: model.ids[side], factors: VECTOR });
}
