/** The plain, frozen nodes that the builders make and the compiler reads. None of this is public. */
import type { Columns } from './columns.js';
import type { Family } from './family.js';
import { COLUMN, NODE } from './hidden.js';
import type { IndexFamily } from './indexes.js';
import { callSite, type Location } from './location.js';
import type { Stage } from './stage.js';

export type Node<Kind extends string, Fields> = { readonly kind: Kind; readonly at: Location } & Readonly<Fields>;

/** A function of a row, kept as the text that the user's transpiler left, so that it can be turned into SQL. */
export type RowFunction = Node<'function', { source: string; argument: unknown }>;

/** SQL text with holes: `text` has one more entry than `values`. */
export type SqlNode = Node<'sql', { text: readonly string[]; values: readonly SqlValue[] }>;
export type SqlValue = { readonly literal: unknown } | { readonly sql: SqlNode } | { readonly table: TableNode };
export interface SqlColumn {
  readonly sql: SqlNode;
  readonly type: Columns[string];
}

export type SourceFormat = 'csv' | 'parquet' | 'jsonLines' | 'table';
export type JoinType = 'inner' | 'left' | 'semi' | 'anti';
export type MergeRule = 'count' | 'sum' | 'mean' | 'max' | 'latest';
export type Side = 'user' | 'item';
export type Part = 'train' | 'validation' | 'test';
export type SplitMethod = 'splitPerUser' | 'splitByUser' | 'splitByTime' | 'splitRandom' | 'splitLastOut';

/** What the user passed, unchecked: the compiler checks it, so that all mistakes are reported together. */
export type Options = Readonly<Record<string, unknown>>;

export interface Weighting {
  readonly name: string;
  readonly options: Options;
}

/** A step that recloom adds is named after its input, with this suffix. */
interface Suffixed {
  suffix?: string;
}

interface SomeParts {
  input: TableNode;
  parts: readonly Part[];
  /** Whether a validation part was carved out of these rows later, which made them train + validation. */
  carved?: true;
}

export type TableNode =
  | Node<'source', { format: SourceFormat; path: string; columns: Columns; options: Options }>
  | Node<'rows', { rows: readonly Options[]; columns: Columns | undefined }>
  | Node<'query', { sql: SqlNode; columns: Columns }>
  | Node<'filter', { input: TableNode; condition: RowFunction | SqlNode }>
  | Node<'derive', { input: TableNode; fn: RowFunction }>
  | Node<'deriveSql', { input: TableNode; columns: Readonly<Record<string, { readonly [COLUMN]: SqlColumn }>> }>
  | Node<'topKey', { input: TableNode; column: string; as: string }>
  | Node<'select', { input: TableNode; names: readonly string[] }>
  | Node<'rename', { input: TableNode; names: Options }>
  | Node<'join', { input: TableNode; other: TableNode; on: readonly string[]; how: JoinType } & Suffixed>
  | Node<'union', { input: TableNode; other: TableNode }>
  | Node<'distinct', { input: TableNode }>
  | Node<'aggregate', { input: TableNode; keys: readonly string[]; aggregates: Options }>
  | Node<'repartition', { input: TableNode; partitions: number }>
  // With `keepsRoles`, the rows were interactions before, and keep their time and weightings.
  | Node<'interactions', { input: TableNode; roles: Options; keepsRoles?: true }>
  | Node<'keep', { input: TableNode; options: Options }>
  | Node<'weigh', { input: TableNode; weighting: Weighting }>
  | Node<'merge', { input: TableNode; rule: MergeRule }>
  | Node<'sample', { input: TableNode; options: Options; keepUsersOf: readonly TableNode[] } & Suffixed>
  | Node<'split', { input: TableNode; method: SplitMethod; options: Options }>
  | Node<'part', SomeParts>
  | Node<'given', SomeParts>
  | Node<'tableSplit', { input: TableNode; options: Options }>
  | Node<'tablePart', { input: TableNode; part: Part }>
  | Node<'folds', { input: TableNode; options: Options }>
  | Node<'fold', { input: TableNode; fold: number; heldOut: boolean }>
  | ServedNode;

export type PartNode = TableNodeOf<'part' | 'given'>;

export type TableNodeOf<Kind extends TableNode['kind']> = Extract<TableNode, { kind: Kind }>;

/** Tables that describe users or items. */
export type FeatureNodes = Readonly<Partial<Record<Side, TableNode>>>;

export type ModelNode =
  Node<'model', { family: Family; params: Options; features: FeatureNodes }> | Node<'best', { search: AnySearchNode }>;

/** The rows to fit: one set, or one for each preparation that a search chooses from. */
export type Training = { readonly rows: TableNode } | { readonly byPreparation: Readonly<Record<string, TableNode>> };

/** The rows that decide who is scored on what. `train` is as the split left it, before any preparation. */
export interface Holdout {
  readonly train: TableNode;
  readonly heldOut: TableNode;
}

export interface ProtocolNode {
  readonly options: Options;
  readonly negatives: TableNode | undefined;
}

export type SearchNode = Node<
  'search',
  {
    model: ModelNode;
    /** One round for a split and one a fold for cross-validation. None if the split has no validation part. */
    rounds: readonly (Holdout & { readonly training: Training })[];
    space: Options;
    options: Options;
    protocol: ProtocolNode;
  }
>;

export type StageNode = Node<'stage', Stage>;

export type FitNode = Node<
  'fit',
  {
    model: ModelNode;
    rows: TableNode;
    training: Training;
    /** The same without the steps of the model's search, for rows that cannot take those. */
    plainTraining: Training | undefined;
    itemNames: TableNode | undefined;
    options: Options;
  }
>;
export type LoadModelNode = Node<'loadModel', { uri: string; itemNames: TableNode | undefined; options: Options }>;
export type FittedNode = FitNode | LoadModelNode;

/** Some users or items. */
export type Choice = { readonly table: TableNode } | { readonly ids: unknown };

export type ListsNode = Node<
  'served',
  {
    use: 'recommend' | 'foldIn' | 'similarItems';
    model: FittedNode;
    /** Those who get a list. For `foldIn`, their rows. */
    queries: Choice | undefined;
    allow: Choice | undefined;
    deny: Choice | undefined;
    index: unknown;
    options: Options;
  }
>;

/** A table that a fitted model gives. */
export type ServedNode = ListsNode | Node<'served', { use: 'factors'; model: FittedNode; side: Side }>;

export type IndexNode = Node<'index', { family: IndexFamily; params: Options }>;

export type IndexComparisonNode = Node<
  'indexComparison',
  {
    model: FittedNode;
    indexes: Options | undefined;
    heldOut: TableNode | undefined;
    metrics: unknown;
    options: Options;
  }
>;

export type ExportNode = Node<'export', { input: TableNode; path: string; options: Options }>;

export type RegressionSearchNode = Node<
  'regressionSearch',
  { model: ModelNode; split: TableNodeOf<'tableSplit'>; space: Options; options: Options }
>;

export type AnySearchNode = SearchNode | RegressionSearchNode;

export type RegressionEvaluationNode = Node<
  'regressionEvaluation',
  { models: Readonly<Record<string, ModelNode>>; split: TableNodeOf<'tableSplit'>; options: Options }
>;

export type ResultNode =
  AnySearchNode | StageNode | RegressionEvaluationNode | FittedNode | IndexComparisonNode | ExportNode | TableNode;

/** A frozen copy of plain data, so that changing an argument later cannot change the graph. */
export function snapshot<T>(value: T): T {
  if (typeof value !== 'object' || value === null || isBuilt(value)) return value;
  if (Array.isArray(value)) return Object.freeze(value.map(snapshot)) as T;
  const tag = Object.prototype.toString.call(value);
  if (tag === '[object Date]') return new Date(Number(value)) as T;
  if (tag !== '[object Object]') return value;
  return Object.freeze(Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, snapshot(entry)]))) as T;
}

/** A node, or a builder's value that holds one. */
function isBuilt(value: object): boolean {
  return NODE in value || COLUMN in value || (Object.isFrozen(value) && 'kind' in value && 'at' in value);
}

export function node<const Kind extends string, const Fields extends object>(
  kind: Kind,
  fields: Fields,
  at: Location = callSite(),
): Node<Kind, Fields> {
  return snapshot({ kind, at, ...fields });
}
