import type { Block, Cell, Chart, Figure, Table } from '../../document/blocks.js';
import { amount, chart, count, gallery, nameOf, table, text } from '../../document/parts.js';
import { counted, formatCount, shorten } from '../../format.js';
import type { Component, GraphResult, ItemPair, NamedItem, PageRank, Pairs } from './types.js';

/** The tables have the rest. */
const BARS = 10;
/** The terminal shows so many components, pairs of each group, and rankings side by side. */
const FEW = 3;

function bars<Entry>(
  title: string,
  axis: string,
  entries: readonly Entry[],
  barOf: (entry: Entry) => [label: string, Figure],
): Chart[] {
  const rows = entries
    .slice(0, BARS)
    .map(barOf)
    .map(([label, { value, text }]) => ({ label, value, text, tip: `${label}\n${axis}: ${text}` }));
  return rows.length > 0 ? [chart(title, { kind: 'bars', axis, rows })] : [];
}

function rankingsOf({ pageRank }: GraphResult): (PageRank & { name: string })[] {
  return Object.entries({ 'user → item': pageRank.directed, 'two-way': pageRank.twoWay }).flatMap(
    ([way, { unweighted, weighted }]) => [
      { name: way, top: unweighted.top },
      ...(weighted ? [{ name: `${way}, weighted`, top: weighted.top }] : []),
    ],
  );
}

function rankingCharts(graph: GraphResult): Chart[] {
  return [
    ...bars('Items with the most users', 'users', graph.degree, (item) => [nameOf(item), count(item.users)]),
    ...rankingsOf(graph).flatMap(({ name, top }) =>
      bars(`PageRank, ${name}`, 'PageRank', top, (item) => [nameOf(item), amount(item.score)]),
    ),
  ];
}

function componentsTable(components: readonly Component[], name = nameOf): Table {
  const rows = components.map(({ users, items, examples }) => [
    count(users),
    count(items),
    examples.map(name).join(', '),
  ]);
  return table('Largest components', ['users', 'items', 'such as'], rows);
}

function capBlocks({ cap }: Pairs): Block[] {
  if (!cap) return [];
  const cause = `${counted(cap.users, 'user')} had more than ${counted(cap.maxPerUser, 'item')}`;
  return [text(`${cause}, so ${counted(cap.edges, 'edge')} went uncounted, and the counts of pairs may be low.`)];
}

function pairTables({ top, by, groups }: Pairs, name = nameOf, most = Infinity): Table[] {
  const rowsOf = (pairs: readonly ItemPair[]): Cell[][] =>
    pairs.slice(0, most).map(({ a, b, users }) => [name(a), name(b), count(users)]);
  const columns = ['item', 'with item', 'users'];
  const grouped = groups.flatMap((group) => rowsOf(group.top).map((row) => [group.value, count(group.users), ...row]));
  return [
    table('Commonest pairs', columns, rowsOf(top), { folded: true }),
    ...(by === null ? [] : [table(`Commonest pairs by ${by}`, [by, 'users in the group', ...columns], grouped)]),
  ];
}

export function graphBlocks(graph: GraphResult): Block[] {
  const { users, items, edges, degree, pageRank, components, pairs } = graph;
  const sizes = { Users: users, Items: items, Edges: edges, Components: components.count };
  const degrees = degree.map((item) => [nameOf(item), count(item.users), amount(item.value)]);
  const ranks = rankingsOf(graph).flatMap(({ name, top }) =>
    top.map((item, place) => [name, count(place + 1), nameOf(item), amount(item.score)]),
  );
  const pairBar = ({ a, b, users }: ItemPair): [string, Figure] => [`${nameOf(a)} + ${nameOf(b)}`, count(users)];
  const note = `With a damping of ${pageRank.damping}.`;
  return [
    { kind: 'facts', facts: Object.entries(sizes).map(([label, size]) => ({ label, value: formatCount(size) })) },
    ...gallery([...rankingCharts(graph), componentsTable(components.largest)]),
    table('Degree', ['item', 'users', 'total value'], degrees, { folded: true }),
    table('PageRank', ['graph', 'place', 'item', 'score'], ranks, { folded: true, note }),
    ...(pairs
      ? [
          ...capBlocks(pairs),
          ...bars('Items that go together', 'users with both', pairs.top, pairBar),
          ...pairTables(pairs),
        ]
      : []),
  ];
}

export function graphInTerminal(graph: GraphResult): [string, ...Block[]] {
  const { users, items, edges, components, pairs, path } = graph;
  const shortName = (item: NamedItem): string => shorten(nameOf(item));
  const charts = rankingCharts(graph);
  const emptyGroups = (pairs?.groups ?? []).filter(({ top }) => top.length === 0);
  return [
    `${counted(users, 'user')}, ${counted(items, 'item')}, ${counted(edges, 'edge')}`,
    ...gallery(charts.slice(0, FEW)),
    ...gallery(charts.slice(FEW)),
    text(
      `${counted(components.count, 'connected component')}${components.count > FEW ? ', of which the largest' : ''}`,
    ),
    componentsTable(components.largest.slice(0, FEW), shortName),
    ...(pairs ? [text('most common pairs'), ...pairTables(pairs, shortName, FEW), ...capBlocks(pairs)] : []),
    ...emptyGroups.map(({ value, users }) => text(`no pairs for ${value} (${counted(users, 'user')})`)),
    text(path),
  ];
}
