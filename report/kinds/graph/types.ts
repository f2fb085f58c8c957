/** What a report says of the graph of users and items. */

export interface NamedItem {
  /** The id, as text. */
  readonly item: string;
  readonly name: string | null;
}

export interface PageRank {
  /** The items with the highest PageRank. Over all users and items it sums to 1. */
  readonly top: readonly (NamedItem & { readonly score: number })[];
}

export interface PageRanks {
  readonly unweighted: PageRank;
  /** By the total value of each pair. Null if any total is negative. */
  readonly weighted: PageRank | null;
}

export interface Component {
  readonly users: number;
  readonly items: number;
  /** Up to three of its items, those with the most users. */
  readonly examples: readonly NamedItem[];
}

export interface ItemPair {
  readonly a: NamedItem;
  readonly b: NamedItem;
  /** The users who have both. */
  readonly users: number;
}

export interface PairGroup {
  /** The attribute's value, as text. */
  readonly value: string;
  /** Users with this value. */
  readonly users: number;
  readonly top: readonly ItemPair[];
}

export interface Pairs {
  /** Over all users. */
  readonly top: readonly ItemPair[];
  /** The users' attribute, if one was given. */
  readonly by: string | null;
  readonly groups: readonly PairGroup[];
  /** Null if every count is exact. Otherwise so many `users` had more than `maxPerUser` items, and lost so many `edges`. */
  readonly cap: { readonly maxPerUser: number; readonly users: number; readonly edges: number } | null;
}

export interface GraphResult {
  readonly kind: 'graph';
  readonly users: number;
  readonly items: number;
  /** Distinct pairs of user and item. */
  readonly edges: number;
  /** The items with the most users, and the total of their values. */
  readonly degree: readonly (NamedItem & { readonly users: number; readonly value: number })[];
  /** `directed` has edges from users to items; `twoWay` has them back as well. */
  readonly pageRank: { readonly damping: number; readonly directed: PageRanks; readonly twoWay: PageRanks };
  /** `largest` is in order of size, as users + items. */
  readonly components: { readonly count: number; readonly largest: readonly Component[] };
  /** Null unless they were asked for. */
  readonly pairs: Pairs | null;
  /** A folder of Parquet files with a row for each user and item: its degree, PageRanks and component. */
  readonly path: string;
}
