import type { GraphNode } from './analysis.js';
import { type Attribute, optionalTable } from './attribute.js';
import { NODE, REPORT_ENTRY } from './hidden.js';
import type { Id, Interaction, Interactions } from './interactions.js';
import { assertKind, refuse } from './kinds.js';
import { node } from './node.js';
import type { ReportEntry } from './result.js';
import type { Table } from './table.js';

export interface Graph {
  readonly [NODE]: GraphNode;
  readonly [REPORT_ENTRY]: ReportEntry<'graph'>;
}

interface PairOptions {
  /** Of a user with more items, only so many count: those with the most users. By default 5,000. */
  readonly maxPerUser?: number;
}

interface GroupedPairOptions<Users> extends PairOptions, Attribute<Users> {
  /** The values to count pairs for. By default the 20 with the most users. */
  readonly only?: readonly (string | number | bigint | boolean)[];
}

interface GraphOptions<Item, Users> {
  /** Rows of `item` and `name`. */
  readonly itemNames?: Table<{ item: Item | null; name: string | null }>;
  /** The length of each list. By default 10. */
  readonly top?: number;
  /** Counts the items that share the most users: over all users, and with `by` also for each value of an attribute. */
  readonly pairs?: boolean | (PairOptions & { readonly by?: never; readonly from?: never }) | GroupedPairOptions<Users>;
}

/** The graph with an edge from each user to each of their items: degrees, PageRank, components and pairs of items. */
export function graph<Row extends Interaction, Users extends { user: Id | null }>(
  interactions: Interactions<Row>,
  options: GraphOptions<NoInfer<Row>['item'], Users> = {},
): Graph {
  assertKind('The first argument of graph', interactions, 'interactions');
  const { itemNames, pairs = false, ...rest } = options;
  if (!['boolean', 'object'].includes(typeof pairs))
    refuse("graph: pairs must be true, or as { by: 'country', from }.");
  const { by, from, ...limits } = typeof pairs === 'boolean' ? {} : { ...pairs };
  return Object.freeze({
    [REPORT_ENTRY]: { kind: 'graph' as const },
    [NODE]: node('graph', {
      input: interactions[NODE],
      itemNames: optionalTable('graph: itemNames', itemNames),
      pairs: pairs ? { by, from: optionalTable('graph: pairs.from', from), options: limits } : undefined,
      options: rest,
    }),
  });
}
