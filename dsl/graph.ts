import { type Attribute, attributeNode, optionalTable } from './attribute.js';
import { NODE, REPORT_ENTRY } from './hidden.js';
import type { Id, Interaction, Interactions } from './interactions.js';
import { assertKind, refuse } from './kinds.js';
import { snapshot, type StageNode } from './nodes.js';
import type { ReportEntry } from './result.js';
import { checkedElsewhere, listWhere, optional, type Rules, wholeNumber } from './rules.js';
import { declareStage } from './stage.js';
import type { Table } from './table.js';

export interface Graph {
  readonly [NODE]: StageNode;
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

export interface GraphOptions<Item, Users> {
  /** Rows of `item` and `name`. */
  readonly itemNames?: Table<{ item: Item | null; name: string | null }>;
  /** The length of each list. By default 10. */
  readonly top?: number;
  /** Counts the items that share the most users: over all users, and with `by` also for each value of an attribute. */
  readonly pairs?: boolean | (PairOptions & { readonly by?: never; readonly from?: never }) | GroupedPairOptions<Users>;
}

const MAX_GROUPS = 100;

const PAIR_RULES: Rules<GroupedPairOptions<unknown>> = {
  by: checkedElsewhere,
  from: checkedElsewhere,
  only: optional(
    listWhere(
      `a list of 1 to ${MAX_GROUPS} strings, numbers or booleans`,
      (values) =>
        values.length <= MAX_GROUPS &&
        values.every((value) => ['string', 'number', 'bigint', 'boolean'].includes(typeof value)),
    ),
  ),
  maxPerUser: optional(wholeNumber(2)),
};

const ONLY_WITHOUT_BY = {
  message: 'graph: pairs.only lists values of no column.',
  fix: "Add by: 'column' and from: table.",
};

/** The graph with an edge from each user to each of their items: degrees, PageRank, components and pairs of items. */
export function graph<Row extends Interaction, Users extends { user: Id | null }>(
  interactions: Interactions<Row>,
  options: GraphOptions<NoInfer<Row>['item'], Users> = {},
): Graph {
  assertKind('The first argument of graph', interactions, 'interactions');
  const { pairs: wanted = false } = options;
  if (!['boolean', 'object'].includes(typeof wanted))
    refuse("graph: pairs must be true, or as { by: 'country', from }.");
  const pairs: Partial<GroupedPairOptions<Users>> = typeof wanted === 'boolean' ? {} : snapshot({ ...wanted });
  const itemNames = optionalTable('graph: itemNames', options.itemNames);
  const group = attributeNode('graph: pairs', pairs);
  return declareStage({
    entry: { kind: 'graph' },
    name: 'graph',
    className: 'Graph',
    inputs: { rows: interactions[NODE] },
    options,
    rules: { top: optional(wholeNumber(1, 100)), itemNames: checkedElsewhere, pairs: checkedElsewhere },
    check: (_, checkOptions) => [
      ...checkOptions('graph: pairs', pairs, PAIR_RULES),
      ...(pairs.only !== undefined && pairs.by === undefined ? [ONLY_WITHOUT_BY] : []),
    ],
    fields({ rows }, { top = 10 }, job) {
      const { by, maxPerUser = 5000 } = pairs;
      const labels = (by ?? group.from) === undefined ? undefined : job.labels('graph: pairs', group, 'user', rows);
      const only = pairs.only && [...new Set(pairs.only.map(String))];
      return {
        ids: job.idMaps(rows),
        names: job.names('graph: itemNames', itemNames, 'item', rows),
        top,
        pairs: wanted ? job.instance('ItemPairs', [], { maxPerUser, by, labels, only }) : undefined,
      };
    },
  });
}
