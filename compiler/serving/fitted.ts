/** Models that can serve: those fitted here, and those loaded. */
import type { Columns, ColumnType } from '../../dsl/columns.js';
import type { FitNode, FittedNode, LoadModelNode, TableNode } from '../../dsl/nodes.js';
import type { Location } from '../../dsl/location.js';
import { required } from '../column-types.js';
import { checkPath } from '../check-path.js';
import type { Context } from '../context.js';
import { Call } from '../python-text.js';
import { compileModel, type ResultContext, useBy } from '../results/models.js';
import { compileTraining } from '../results/training.js';
import { checkOptions, type Fault, oneOf, optional, shown, text } from '../rules.js';
import type { Step } from '../script.js';
import { checkColumn, commonType, type Kind, typeOf } from '../tables/columns.js';

export type Side = 'user' | 'item';

export interface CompiledFit {
  readonly step: Step;
  readonly ids: Readonly<Record<Side, ColumnType>>;
  /** Unknown for a loaded model until the job runs. */
  readonly family?: string;
  readonly ratings?: boolean;
}

type Draft = Omit<CompiledFit, 'step'> & { readonly type: string; readonly fields: Readonly<Record<string, unknown>> };

const TEXT: Kind = { name: 'strings', accepts: (type) => required(type) === 'string' };
const ID_TYPE = optional(oneOf('string', 'int', 'long', 'double'));

/** The users or the items that a table is about. */
export interface Subject extends Pick<CompiledFit, 'ids'> {
  readonly side: Side;
  readonly at: Location;
  readonly whose?: "the model's" | "the graph's";
}

/** That the table has the column, and that the model's type of id holds all its values. */
export function checkIds(
  owner: string,
  side: Side,
  columns: Columns,
  { ids, whose = "the model's" }: Pick<Subject, 'ids' | 'whose'>,
): Fault[] {
  if (!Object.hasOwn(columns, side)) {
    return [{ message: `${owner} needs a column named '${side}'.`, fix: `Use .rename({ …: '${side}' }).` }];
  }
  const type = required(typeOf(side, columns));
  if (commonType(type, ids[side]) === ids[side]) return [];
  const message = `${owner}: ${shown(side)} is ${shown(type)}, but ${whose} ${side}s are ${shown(ids[side])}.`;
  return [{ message, fix: 'Declare both with the same type.' }];
}

function fit(node: FitNode, results: ResultContext): Draft | undefined {
  const { context } = results;
  context.passes(node.at, checkOptions('fit', { ...node.options }, { itemNames: optional(text) }));
  const model = compileModel(node.model, results);
  const rows = context.table(node.rows);
  if (!model || !rows) return undefined;
  const use = useBy(model, node.at);
  const matrix = compileTraining(rows, node.training, use, context);
  const ids = { user: typeOf('user', rows.columns), item: typeOf('item', rows.columns) };
  const fields = { entrant: new Call('Entrant', [model.python, matrix]) };
  return { type: 'Fit', fields, ids, family: model.name, ratings: use.ratings };
}

function loaded({ uri, options, at }: LoadModelNode, context: Context): Draft | undefined {
  const faults = [
    ...checkPath('loadModel', uri),
    ...checkOptions('loadModel', options, { user: ID_TYPE, item: ID_TYPE, itemNames: optional(text) }),
  ];
  if (!context.passes(at, faults)) return undefined;
  const ids = { user: options.user ?? 'string', item: options.item ?? 'string' } as CompiledFit['ids'];
  context.script.paths.add(uri);
  return { type: 'LoadModel', fields: { path: uri, idTypes: ids }, ids };
}

/** One name for each id. */
export function compileNames(
  owner: string,
  node: TableNode | undefined,
  subject: Subject,
  context: Context,
): Step | undefined {
  const { side, at } = subject;
  const input = node && context.table(node);
  if (!input) return undefined;
  const { columns } = input;
  context.passes(at, [...checkIds(owner, side, columns, subject), ...checkColumn(owner, 'name', columns, TEXT)]);
  const sql = `SELECT ${side}, min(name) AS name FROM input GROUP BY ${side}`;
  return context.sql({ hint: `${side}_names`, at, type: 'Query', inputs: { input }, sql }).step;
}

export function compileFitted(
  node: FittedNode,
  name: string | undefined,
  results: ResultContext,
): CompiledFit | undefined {
  const { context } = results;
  const draft = node.kind === 'fit' ? fit(node, results) : loaded(node, context);
  if (!draft) return undefined;
  const itemNames = compileNames('itemNames', node.itemNames, { side: 'item', ids: draft.ids, at: node.at }, context);
  const fields = { ...draft.fields, itemNames };
  const step =
    name === undefined
      ? context.script.add('model', node.at, draft.type, fields)
      : context.script.addNamed(name, node.at, draft.type, fields);
  return { ...draft, step };
}
