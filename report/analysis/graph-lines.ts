import { counted, formatCount } from '../format.js';
import { textTable } from '../text-table.js';
import { shortened } from './format.js';
import type { Component, GraphResult, ItemPair, NamedItem, PageRank, Pairs } from './graph.js';

const ITEMS_SHOWN = 10;
const FEW = 3;

function nameOf({ item, name }: NamedItem): string {
  return shortened(name ?? item);
}

function ranked(rank: PageRank | null): string[] {
  return (rank?.top ?? []).map((entry) => `${nameOf(entry)} ${entry.score.toPrecision(3)}`);
}

/** Lists side by side, under their titles. */
function columns(lists: Readonly<Record<string, readonly string[]>>): string[] {
  const filled = Object.entries(lists).filter(([, list]) => list.length > 0);
  const length = Math.min(ITEMS_SHOWN, Math.max(0, ...filled.map(([, list]) => list.length)));
  const rows = Array.from({ length }, (_, place) => [
    String(place + 1),
    ...filled.map(([, list]) => list[place] ?? ''),
  ]);
  return textTable([['', ...filled.map(([title]) => title)], ...rows]);
}

function componentRow({ users, items, examples }: Component): string[] {
  return ['', counted(users, 'user'), counted(items, 'item'), examples.map(nameOf).join(', ')];
}

function pairRows(group: string, top: readonly ItemPair[]): string[][] {
  if (top.length === 0) return [[group, '', 'none']];
  return top
    .slice(0, FEW)
    .map(({ a, b, users }, place) => [place === 0 ? group : '', formatCount(users), `${nameOf(a)} + ${nameOf(b)}`]);
}

function pairLines({ top, by, groups, cap }: Pairs): string[] {
  return textTable([
    [by ?? '', 'users', `most common pairs${cap ? `, within ${counted(cap.maxPerUser, 'item')} a user` : ''}`],
    ...pairRows(by === null ? '' : '(all)', top),
    ...groups.flatMap((group) => pairRows(`${shortened(group.value)} (${formatCount(group.users)})`, group.top)),
  ]);
}

export function graphLines({ users, items, edges, degree, pageRank, components, pairs, path }: GraphResult): string[] {
  const { directed, twoWay } = pageRank;
  return [
    `${counted(users, 'user')}, ${counted(items, 'item')}, ${counted(edges, 'edge')}`,
    ...columns({
      'most users': degree.map((entry) => `${nameOf(entry)} ${formatCount(entry.users)}`),
      'PageRank, user → item': ranked(directed.unweighted),
      weighted: ranked(directed.weighted),
    }),
    ...columns({ 'PageRank, two-way': ranked(twoWay.unweighted), weighted: ranked(twoWay.weighted) }),
    `${counted(components.count, 'connected component')}${components.count > FEW ? ', of which the largest' : ''}`,
    ...textTable(components.largest.slice(0, FEW).map(componentRow)),
    ...(pairs ? pairLines(pairs) : []),
    path,
  ];
}
