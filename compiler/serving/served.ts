/** The tables that a fitted model gives. */
import type { Columns } from '../../dsl/columns.js';
import type { Choice, ListsNode, Options, ServedNode } from '../../dsl/nodes.js';
import type { Location } from '../../dsl/location.js';
import { VECTOR } from '../column-types.js';
import type { Context, Relation } from '../context.js';
import { listLength } from '../results/metrics.js';
import type { ResultContext } from '../results/models.js';
import { checkOptions, flag, optional, shown } from '../rules.js';
import type { Step } from '../script.js';
import { typeOf } from '../tables/columns.js';
import { checkCells, rows } from '../tables/sources.js';
import { checkIds, type CompiledFit, type Side } from './fitted.js';
import { compileIndex } from './indexes.js';

const FOR_USERS = { k: listLength, excludeSeen: optional(flag) };

const USES = {
  recommend: { type: 'Recommend', hint: 'recommended', owners: 'users', rules: FOR_USERS },
  foldIn: { type: 'FoldIn', hint: 'folded_in', owners: 'rows', rules: FOR_USERS },
  similarItems: { type: 'SimilarItems', hint: 'similar_items', owners: 'items', rules: { k: listLength } },
};

function stored(step: Step, columns: Columns): Relation {
  return { step, stored: true, source: step.name, columns, computed: false, weightings: [], draws: [] };
}

interface Place {
  /** Its name among the results, if it is one. */
  readonly name: string | undefined;
  readonly at: Location;
  readonly model: CompiledFit;
  readonly context: Context;
}

function add({ name, at, context: { script } }: Place, hint: string, type: string, fields: Options): Step {
  return name === undefined ? script.add(hint, at, type, fields) : script.addNamed(name, at, type, fields);
}

function chosen(owner: string, side: Side, choice: Choice | undefined, place: Place): Relation | undefined {
  const { at, model, context } = place;
  if (!choice) return undefined;
  if ('table' in choice) {
    const table = context.table(choice.table);
    if (table) context.passes(at, checkIds(owner, side, table.columns, model));
    return table;
  }
  const columns = { [side]: model.ids[side] };
  const listed = Array.isArray(choice.ids) ? choice.ids.map((id: unknown) => ({ [side]: id })) : undefined;
  if (listed && checkCells(listed, columns).length === 0) {
    return rows({ kind: 'rows', at, rows: listed, columns }, context);
  }
  const wanted = `a table, or a list of ids of the model's type, ${shown(model.ids[side])}`;
  context.passes(at, [{ message: `${owner} must be ${wanted}; not ${shown(choice.ids)}.` }]);
  return undefined;
}

function lists(node: ListsNode, place: Place): Relation | undefined {
  const { at, model, context } = place;
  const { use, options } = node;
  const { type, hint, owners: field, rules } = USES[use];
  const faults = checkOptions(use, options, rules);
  if (use === 'similarItems' && node.index) faults.push({ message: 'similarItems cannot use an index.' });
  if (use === 'foldIn' && model.family !== undefined && model.family !== 'als') {
    const fix = "Fit it again with the new users' rows, or use als(…).";
    faults.push({ message: `foldIn needs an ALS model, and this one is ${model.family}.`, fix });
  }
  if (use === 'similarItems' && (model.family === 'popularity' || model.family === 'biases')) {
    const fix = 'Use als, sgd or lightfm.';
    faults.push({ message: `similarItems needs a model with factors, and ${model.family} has none.`, fix });
  }
  context.passes(at, faults);

  const owners = chosen(`${use}: ${field}`, use === 'recommend' ? 'user' : 'item', node.owners, place);
  if (use === 'foldIn' && !owners) return undefined;
  const step = add(place, hint, type, {
    model: model.step,
    ...options,
    [field]: owners?.step,
    allow: chosen(`${use}: allow`, 'item', node.allow, place)?.step,
    deny: chosen(`${use}: deny`, 'item', node.deny, place)?.step,
    index: node.index && compileIndex(`${use}: index`, node.index, model, at, context),
  });
  const { item } = model.ids;
  const user = use === 'foldIn' && owners ? typeOf('user', owners.columns) : model.ids.user;
  const ids: Columns = use === 'similarItems' ? { item, rank: 'int', similar: item } : { user, rank: 'int', item };
  return stored(step, { ...ids, score: 'double?', source: 'string' });
}

export function compileServed(
  node: ServedNode,
  name: string | undefined,
  results: ResultContext,
): Relation | undefined {
  const { context } = results;
  const model = results.fitted(node.model);
  if (!model) return undefined;
  const place = { name, at: node.at, model, context };
  if (node.use !== 'factors') return lists(node, place);
  const { side } = node;
  const step = add(place, `${side}_factors`, 'ModelFactors', { model: model.step, side });
  return stored(step, { [side]: model.ids[side], factors: VECTOR });
}
