import { type Fitted, fittedNode } from './fit.js';
import { NODE } from './hidden.js';
import type { Index } from './indexes.js';
import type { Id, Interactions } from './interactions.js';
import { assertKind } from './kinds.js';
import { type Choice, type ListsNode, node } from './nodes.js';
import { Table } from './table.js';

interface Entry {
  /** From 1. */
  rank: number;
  /** Null where the source is `'popular'`. */
  score: number | null;
  /** `'popular'` marks the lists of those whom the model does not know. */
  source: 'model' | 'popular';
}

export interface Recommendation<User = Id, Item = Id> extends Entry {
  user: User;
  item: Item;
}

export interface SimilarItem<Item = Id> extends Entry {
  item: Item;
  similar: Item;
}

/** Ids, or a table with a column of them. */
type Chosen<Column extends string, Value> = readonly Value[] | Table<Record<Column, Value | null>>;

export interface ListOptions<Item> {
  /** The length of each list. */
  readonly k: number;
  /** The only items that may be listed: their ids, or a table with a column `item`. */
  readonly allow?: Chosen<'item', Item>;
  /** Items that are never listed, even if they are allowed. */
  readonly deny?: Chosen<'item', Item>;
}

export interface UserListOptions<Item> extends ListOptions<Item> {
  /** Whether a user's own items are left out. By default they are. */
  readonly excludeSeen?: boolean;
  /** Searches this index rather than all items. */
  readonly index?: Index;
}

function choice(what: string, given: readonly unknown[] | Table<unknown> | undefined): Choice | undefined {
  if (given === undefined) return undefined;
  if (!(NODE in Object(given))) return { ids: given };
  assertKind(what, given, 'table');
  return { table: (given as Table<unknown>)[NODE] };
}

function lists<Row>(
  use: ListsNode['use'],
  model: Fitted,
  queries: Choice | undefined,
  { allow, deny, index, ...options }: UserListOptions<unknown>,
): Table<Row> {
  const choices = { queries, allow: choice('allow', allow), deny: choice('deny', deny) };
  return new Table(node('served', { use, model: fittedNode(use, model), ...choices, index, options }));
}

/**
 * The k best items for all the model's users, or for `users`: their ids, or a table with a column `user`.
 *
 * @example recommend(model, { k: 10, users: ['ada'] }).export('lists.csv')
 */
export function recommend<User extends Id, Item extends Id>(
  model: Fitted<unknown, User, Item>,
  options: NoInfer<UserListOptions<Item> & { readonly users?: Chosen<'user', User> }>,
): Table<Recommendation<User, Item>> {
  const { users, ...rest } = { ...options };
  return lists('recommend', model, choice('users', users), rest);
}

/** The k best items for the users of these rows, whose vectors are solved against the model's item factors. */
export function foldIn<User extends Id, Item extends Id>(
  model: Fitted<unknown, Id, Item>,
  interactions: Interactions<{ user: User; item: NoInfer<Item>; value: number }>,
  options: NoInfer<UserListOptions<Item>>,
): Table<Recommendation<User, Item>> {
  assertKind('The second argument of foldIn', interactions, 'interactions');
  return lists('foldIn', model, { table: interactions[NODE] }, { ...options });
}

/** The k items nearest by cosine to each of the model's items, or to each of `items`. */
export function similarItems<Item extends Id>(
  model: Fitted<unknown, Id, Item>,
  options: NoInfer<ListOptions<Item> & { readonly items?: Chosen<'item', Item> }>,
): Table<SimilarItem<Item>> {
  const { items, ...rest } = { ...options };
  return lists('similarItems', model, choice('items', items), rest);
}

/** Each user's vector. Its product with an item's is the score. */
export function userFactors<User extends Id>(
  model: Fitted<unknown, User>,
): Table<{ user: User; factors: readonly number[] }> {
  return new Table(node('served', { use: 'factors', model: fittedNode('userFactors', model), side: 'user' }));
}

/** Each item's vector. */
export function itemFactors<Item extends Id>(
  model: Fitted<unknown, Id, Item>,
): Table<{ item: Item; factors: readonly number[] }> {
  return new Table(node('served', { use: 'factors', model: fittedNode('itemFactors', model), side: 'item' }));
}
