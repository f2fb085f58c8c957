import type { GraphResult, ItemPair, Pairs } from '../../analysis/graph.js';
import { counted, formatCount } from '../../format.js';
import type { Block, Cell, Chart, Figure } from '../blocks.js';
import { amount, chart, count, gallery, nameOf, table, text } from '../parts.js';

/** The tables have the rest. */
const BARS = 10;

function leaders(title: string, axis: string, entries: readonly (readonly [string, Figure])[], note?: string): Chart[] {
  const rows = entries
    .slice(0, BARS)
    .map(([label, { value, text }]) => ({ label, value, text, tip: `${label}\n${axis}: ${text}` }));
  return rows.length > 0 ? [chart(title, { kind: 'bars', axis, rows }, note)] : [];
}

const pairName = ({ a, b }: ItemPair): string => `${nameOf(a)} + ${nameOf(b)}`;

function pairBlocks({ top, by, groups, cap }: Pairs): Block[] {
  const cells = ({ a, b, users }: ItemPair): Cell[] => [nameOf(a), nameOf(b), count(users)];
  const heads = ['item', 'with item', 'users'];
  const capped =
    cap &&
    `${counted(cap.users, 'user')} had more than ${counted(cap.maxPerUser, 'item')}, so ${counted(cap.edges, 'edge')} went uncounted, and the counts of pairs may be low.`;
  const grouped = groups.flatMap((group) => group.top.map((pair) => [group.value, count(group.users), ...cells(pair)]));
  return [
    ...(capped ? [text(capped)] : []),
    ...leaders(
      'Items that go together',
      'users with both',
      top.map((pair) => [pairName(pair), count(pair.users)]),
    ),
    table('Commonest pairs', heads, top.map(cells), { folded: true }),
    ...(by === null ? [] : [table(`Commonest pairs by ${by}`, [by, 'users in the group', ...heads], grouped)]),
  ];
}

export function graphBlocks({ users, items, edges, degree, pageRank, components, pairs }: GraphResult): Block[] {
  const rankings = Object.entries({ 'user → item': pageRank.directed, 'two-way': pageRank.twoWay }).flatMap(
    ([way, { unweighted, weighted }]) => [
      { name: way, top: unweighted.top },
      ...(weighted ? [{ name: `${way}, weighted`, top: weighted.top }] : []),
    ],
  );
  const sizes = { Users: users, Items: items, Edges: edges, Components: components.count };
  const ranks = rankings.flatMap(({ name, top }) =>
    top.map((item, place) => [name, count(place + 1), nameOf(item), amount(item.score)]),
  );
  const islands = components.largest.map((each) => [
    count(each.users),
    count(each.items),
    each.examples.map(nameOf).join(', '),
  ]);
  return [
    { kind: 'facts', facts: Object.entries(sizes).map(([label, size]) => ({ label, value: formatCount(size) })) },
    ...gallery([
      ...leaders(
        'Items with the most users',
        'users',
        degree.map((item) => [nameOf(item), count(item.users)]),
      ),
      ...rankings.flatMap(({ name, top }) =>
        leaders(
          `PageRank, ${name}`,
          'PageRank',
          top.map((item) => [nameOf(item), amount(item.score)]),
        ),
      ),
      table('Largest components', ['users', 'items', 'such as'], islands),
    ]),
    table(
      'Degree',
      ['item', 'users', 'total value'],
      degree.map((item) => [nameOf(item), count(item.users), amount(item.value)]),
      { folded: true },
    ),
    table('PageRank', ['graph', 'place', 'item', 'score'], ranks, {
      folded: true,
      note: `With a damping of ${pageRank.damping}.`,
    }),
    ...(pairs ? pairBlocks(pairs) : []),
  ];
}
