import { z } from 'zod';
import { fact, fields, measured, type Outline } from '../../compare/outline.js';
import { nameOf } from '../../document/parts.js';
import type { ResultKind } from '../kind.js';
import * as is from '../schemas.js';
import { graphBlocks, graphInTerminal } from './section.js';
import type { GraphResult, NamedItem } from './types.js';

const ITEMS_COMPARED = 5;

const topNames = (items: readonly NamedItem[]): Outline => fact(items.slice(0, ITEMS_COMPARED).map(nameOf));

function outline({ users, items, edges, degree, pageRank, components, pairs }: GraphResult): Outline {
  const shown = fields({
    users: measured(users),
    items: measured(items),
    edges: measured(edges),
    components: measured(components.count),
    damping: fact(pageRank.damping),
    topByDegree: topNames(degree),
    topByPageRank: topNames(pageRank.twoWay.unweighted.top),
    pairsBy: fact(pairs?.by ?? null),
  });
  return { ...shown, details: [degree, pageRank, components, pairs] };
}

const pageRank = is.object({ top: z.array(is.object({ ...is.namedItem, score: z.number() })) });
const pageRanks = is.object({ unweighted: pageRank, weighted: pageRank.nullable() });
const topPairs = z.array(is.object({ a: is.object(is.namedItem), b: is.object(is.namedItem), users: is.count }));

export const graph: ResultKind<GraphResult> = {
  schema: is.exactly<GraphResult>()({
    kind: z.literal('graph'),
    users: is.count,
    items: is.count,
    edges: is.count,
    degree: z.array(is.object({ ...is.namedItem, users: is.count, value: z.number() })),
    pageRank: is.object({ damping: z.number(), directed: pageRanks, twoWay: pageRanks }),
    components: is.object({
      count: is.count,
      largest: z.array(is.object({ users: is.count, items: is.count, examples: z.array(is.object(is.namedItem)) })),
    }),
    pairs: is
      .object({
        top: topPairs,
        by: z.string().nullable(),
        groups: z.array(is.object({ value: z.string(), users: is.count, top: topPairs })),
        cap: is.object({ maxPerUser: is.count, users: is.count, edges: is.count }).nullable(),
      })
      .nullable(),
    path: z.string(),
  }),
  section: { title: 'Graph', order: 80, blocks: graphBlocks },
  terminal: graphInTerminal,
  outline,
};
