import { optionalTable } from './attribute.js';
import type { ValueOf } from './columns.js';
import { KIND, NODE, PARTS, PREPARATIONS, PREPROCESSING, RECIPE, REPORT_ENTRY, type TYPES } from './hidden.js';
import type { Id, Interaction, Interactions } from './interactions.js';
import { assertKind, isKind } from './kinds.js';
import { withMissingSteps } from './missing-steps.js';
import { type Model, trainingOf } from './model.js';
import { type FittedNode, node, type Options, type TableNode } from './nodes.js';
import type { Preprocessing, Recipe } from './preprocessing.js';
import type { ReportEntry } from './result.js';
import type { Split } from './split.js';
import type { Table } from './table.js';

export interface Fitted<Params = unknown, User extends Id = Id, Item extends Id = Id> {
  readonly [KIND]: 'fitted';
  readonly [NODE]: FittedNode;
  readonly [REPORT_ENTRY]: ReportEntry<'model'>;
  readonly [TYPES]?: [Params, User, Item];
}

interface Naming<Item> {
  /** Rows of `item` and `name`, for `recloom recommend` to show. Changing them fits nothing again. */
  readonly itemNames?: Table<{ item: Item | null; name: string | null }>;
}

type IdType = 'string' | 'int' | 'long' | 'double';

function named({ itemNames, ...options }: Naming<unknown>): { itemNames: TableNode | undefined; options: Options } {
  return { itemNames: optionalTable('itemNames', itemNames), options };
}

function fitted<Params, User extends Id, Item extends Id>(declared: FittedNode): Fitted<Params, User, Item> {
  return Object.freeze({ [KIND]: 'fitted' as const, [NODE]: declared, [REPORT_ENTRY]: { kind: 'model' as const } });
}

export function fittedNode(caller: string, model: Fitted): FittedNode {
  assertKind(`The first argument of ${caller}`, model, 'fitted');
  return model[NODE];
}

/** Merging a split's part changes no id. So its fit can share the id maps and the matrix of a search or an evaluation. */
function beforeMerge(rows: TableNode): TableNode {
  return rows.kind === 'merge' && ['part', 'given'].includes(rows.input.kind) ? rows.input : rows;
}

/** A split's own preparation applies, unless the one that the model was chosen with includes it. */
function preparedParts(all: TableNode, preprocessing: Preprocessing, chosenWith: Recipe | undefined): TableNode {
  if (!chosenWith) return preprocessing.prepared(all);
  const merged = preprocessing.merged(all);
  const asChosen = withMissingSteps(merged, chosenWith);
  const hasOwnSteps = withMissingSteps(asChosen, { train: merged, steps: preprocessing.steps }) !== asChosen;
  return hasOwnSteps ? preprocessing.prepared(all) : asChosen;
}

function rowsToFit<Row extends Interaction>(
  source: Interactions<Row> | Split<Row>,
  chosenWith: Recipe | undefined,
): { rows: TableNode; prepared: TableNode } {
  if (PARTS in source) {
    const { all } = source[PARTS];
    return { rows: all, prepared: preparedParts(all, source[PREPROCESSING], chosenWith) };
  }
  const given = source[NODE];
  return { rows: beforeMerge(given), prepared: chosenWith ? withMissingSteps(given, chosenWith) : given };
}

/**
 * Fits a model on interactions, or on all parts of a split with its merge and preparation. A search's winner brings
 * the merge and preparation of its search's split, and those that the rows lack are applied. The model is saved in the
 * layout of MLlib's `ALSModel`, together with all that serving needs.
 */
export function fit<Params, Row extends Interaction>(
  model: Model<Params>,
  interactions: Interactions<Row> | Split<Row>,
  options: Naming<NoInfer<Row>['item']> = {},
): Fitted<Params, Row['user'], Row['item']> {
  assertKind('The first argument of fit', model, 'model');
  if (!isKind(interactions, 'split'))
    assertKind('The second argument of fit, if not a split,', interactions, 'interactions');
  const { rows, prepared } = rowsToFit(interactions, model[RECIPE]);
  const training = trainingOf(prepared, model[PREPARATIONS]);
  const plainTraining = model[RECIPE] && trainingOf(rowsToFit(interactions, undefined).prepared, model[PREPARATIONS]);
  return fitted(node('fit', { model: model[NODE], rows, training, plainTraining, ...named(options) }));
}

/** A model that another pipeline saved. Its ids are read as strings, unless `user` and `item` give their types. */
export function loadModel<User extends IdType = 'string', Item extends IdType = 'string'>(
  uri: string,
  options: { readonly user?: User; readonly item?: Item } & Naming<ValueOf<NoInfer<Item>>> = {},
): Fitted<Options, Extract<ValueOf<User>, Id>, Extract<ValueOf<Item>, Id>> {
  return fitted(node('loadModel', { uri, ...named(options) }));
}
