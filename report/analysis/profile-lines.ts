import { counted, formatCount } from '../format.js';
import { textTable } from '../text-table.js';
import { formatShare, formatValue, shortened } from './format.js';
import type { ColumnProfile, Degrees, Distribution, InteractionsProfile, ProfileResult } from './profile.js';

const VALUES_SHOWN = 3;
const BARS = '▁▂▃▄▅▆▇█';

function shown(value: number | string): string {
  return typeof value === 'number' ? formatValue(value) : value.replace(/T00:00:00(\.0+)?Z$/, '');
}

function distributionLines({ quantiles, histogram, outliers }: Distribution<number | string>): string[] {
  const range = `min ${shown(quantiles.min)}, median ${shown(quantiles.median)}, max ${shown(quantiles.max)}`;
  const [first, last] = [histogram.at(0), histogram.at(-1)];
  if (!first || !last || quantiles.min === quantiles.max) return [`always ${shown(quantiles.min)}`];
  const tallest = Math.max(...histogram.map(({ count }) => count));
  const bars = histogram.map(({ count }) => BARS[Math.ceil((count / tallest) * BARS.length) - 1] ?? ' ').join('');
  const beyond = Object.entries({ below: outliers.low, above: outliers.high })
    .filter(([, { count }]) => count > 0)
    .map(([where, { count }]) => `, ${counted(count, 'outlier')} ${where}`);
  return [range, `${shown(first.from)} ${bars} ${shown(last.to)}${beyond.join('')}`];
}

function valueLines(column: ColumnProfile): string[] {
  if (column.kind === 'category') {
    const top = column.top.slice(0, VALUES_SHOWN);
    if (column.distinct > VALUES_SHOWN && top[0]?.count === 1) return ['all different'];
    return [top.map(({ value, count }) => `${shortened(value) || "''"} (${formatCount(count)})`).join(', ')];
  }
  const lines = column.distribution ? distributionLines(column.distribution) : [];
  if (column.kind === 'time' || column.nans + column.infinities === 0) return lines;
  return [...lines, `${formatCount(column.nans)} NaN, ${formatCount(column.infinities)} infinite`];
}

function degreeLines(what: string, degrees: Degrees | null): string[] {
  if (!degrees) return [];
  const { min, median, p99, max } = degrees.quantiles;
  const figures = Object.entries({ min, median, mean: degrees.mean, p99, max });
  return [`${what}: ${figures.map(([name, value]) => `${name} ${formatValue(value)}`).join(', ')}`];
}

function interactionLines({ users, items, pairs, density, itemsPerUser, usersPerItem }: InteractionsProfile): string[] {
  return [
    `${counted(users, 'user')}, ${counted(items, 'item')}, ${counted(pairs, 'pair')}; density ${formatShare(density)}`,
    ...degreeLines('items for each user', itemsPerUser),
    ...degreeLines('users for each item', usersPerItem),
  ];
}

export function profileLines({ rows, columns, interactions }: ProfileResult): string[] {
  const cells = Object.entries(columns).flatMap(([name, column]) => {
    const [first = '', ...rest] = valueLines(column);
    return [
      [name, column.type, formatCount(column.nulls), formatCount(column.distinct), first],
      ...rest.map((line) => ['', '', '', '', line]),
    ];
  });
  return [
    counted(rows, 'row'),
    ...textTable([['column', 'type', 'nulls', 'distinct', 'values'], ...cells]),
    ...(interactions ? interactionLines(interactions) : []),
  ];
}
