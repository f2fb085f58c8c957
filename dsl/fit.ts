import type { ValueOf } from './columns.js';
import { demand, nodeKind, refuse } from './demand.js';
import type { FittedNode, Options, TableNode } from './graph.js';
import { NODE, PREPARATIONS, type TYPES } from './hidden.js';
import type { Id, Interaction, Interactions } from './interactions.js';
import { type Model, trainingOf } from './model.js';
import { node } from './node.js';
import type { Table } from './table.js';

export interface Fitted<Params = unknown, User extends Id = Id, Item extends Id = Id> {
  readonly [NODE]: FittedNode;
  readonly [TYPES]?: [Params, User, Item];
}

interface Naming<Item> {
  /** Rows of `item` and `name`, for `recloom recommend` to show. Changing them fits nothing again. */
  readonly itemNames?: Table<{ item: Item | null; name: string | null }>;
}

type IdType = 'string' | 'int' | 'long' | 'double';

function named({ itemNames, ...options }: Naming<unknown>): { itemNames: TableNode | undefined; options: Options } {
  if (itemNames !== undefined) demand('itemNames', itemNames, 'table');
  return { itemNames: itemNames?.[NODE], options };
}

export function fittedNode(user: string, model: Fitted): FittedNode {
  const kind = nodeKind(model);
  if (kind === 'fit' || kind === 'loadModel') return model[NODE];
  return refuse(`The first argument of ${user} must be a fitted model, from fit(…) or loadModel(…).`);
}

/** Merging a split's part changes no id. So its fit can share the id maps and the matrix of a search or an evaluation. */
function asCut(rows: TableNode): TableNode {
  return rows.kind === 'merge' && ['part', 'given'].includes(rows.input.kind) ? rows.input : rows;
}

/** A fitted model, saved in the layout of MLlib's `ALSModel` together with all that serving needs. */
export function fit<Params, Row extends Interaction>(
  model: Model<Params>,
  interactions: Interactions<Row>,
  options: Naming<NoInfer<Row>['item']> = {},
): Fitted<Params, Row['user'], Row['item']> {
  demand('The first argument of fit', model, 'model');
  demand('The second argument of fit', interactions, 'interactions');
  const training = trainingOf(interactions[NODE], model[PREPARATIONS]);
  const rows = asCut(interactions[NODE]);
  return Object.freeze({ [NODE]: node('fit', { model: model[NODE], rows, training, ...named(options) }) });
}

/** A model that another pipeline saved. Its ids are read as strings, unless `user` and `item` give their types. */
export function loadModel<User extends IdType = 'string', Item extends IdType = 'string'>(
  uri: string,
  options: { readonly user?: User; readonly item?: Item } & Naming<ValueOf<NoInfer<Item>>> = {},
): Fitted<Options, Extract<ValueOf<User>, Id>, Extract<ValueOf<Item>, Id>> {
  return Object.freeze({ [NODE]: node('loadModel', { uri, ...named(options) }) });
}
