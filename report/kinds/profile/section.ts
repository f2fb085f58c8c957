import type { Block, Cell, Chart, Figure } from '../../document/blocks.js';
import { amount, chart, count, gallery, percent, table, text } from '../../document/parts.js';
import { counted, formatCount, formatShare, formatValue, shorten } from '../../format.js';
import type {
  Bin,
  ColumnProfile,
  Degrees,
  Distribution,
  InteractionsProfile,
  Outliers,
  ProfileResult,
} from './types.js';

const SHOWN_QUANTILES = ['min', 'p25', 'median', 'p75', 'p99', 'max'] as const;
const VALUES_SHOWN = 3;
const BARS = '▁▂▃▄▅▆▇█';

/** A time is placed by its milliseconds since 1970. */
function measure(value: number | string): Figure {
  if (typeof value === 'number') return amount(value);
  return { value: Date.parse(value), text: value.replace(/(T00:00:00)?(\.0+)?Z$/, '').replace('T', ' ') };
}

function cumulativeChart(degrees: Degrees | null, owner: string, partner: string): Chart[] {
  if (!degrees) return [];
  const points = degrees.cumulative.map(({ degree, share }) => ({
    x: degree,
    y: share,
    tip: `${percent(share)} of ${owner}s have ${counted(degree, partner)} or fewer`,
  }));
  const { median, max } = degrees.quantiles;
  const x = { title: `${partner}s`, scale: 'log' } as const;
  const y = { title: `${owner}s with so many or fewer`, scale: 'linear', percent: true } as const;
  const note = `The median is ${formatCount(median)}, the mean ${formatValue(degrees.mean)} and the most ${formatCount(max)}.`;
  return [
    chart(
      `How many ${partner}s each ${owner} has`,
      { kind: 'steps', x, y, series: [{ name: `${owner}s`, points }] },
      note,
    ),
  ];
}

function describeOutliers(side: string, { count, extremes: [furthest] }: Outliers<number | string>): string[] {
  return furthest ? [`${counted(count, `${side} outlier`)}, as far as ${measure(furthest.value).text}`] : [];
}

function columnChart(name: string, column: ColumnProfile): Chart[] {
  if (column.kind === 'category' || !column.distribution) {
    const rows = column.top.map(({ value, count }) => {
      const label = String(value);
      return { label, value: count, text: formatCount(count), tip: `${label}\n${counted(count, 'row')}` };
    });
    const note = `Of ${counted(column.distinct, 'distinct value')}.`;
    // Where no value repeats, none is the commonest.
    if (rows.every(({ value }) => value === 1)) return [];
    return [chart(`Commonest values of ${name}`, { kind: 'bars', axis: 'rows', rows }, note)];
  }
  const { histogram, outliers } = column.distribution;
  const bins = histogram.map(({ from, to, count }: Bin<number | string>) => ({
    from: measure(from).value,
    to: measure(to).value,
    count,
    tip: `from ${measure(from).text} up to ${measure(to).text}\n${counted(count, 'row')}`,
  }));
  const beyond = [...describeOutliers('low', outliers.low), ...describeOutliers('high', outliers.high)];
  const note = beyond.length > 0 ? `Not drawn: ${beyond.join('; ')}.` : 'There are no outliers.';
  return [
    chart(`Distribution of ${name}`, { kind: 'histogram', axis: name, time: column.kind === 'time', bins }, note),
  ];
}

const cellOf = (value: number | string): Cell => (typeof value === 'number' ? measure(value) : measure(value).text);

function columnRow([name, column]: [string, ColumnProfile]): Cell[] {
  const found = column.kind === 'category' ? null : column.distribution;
  return [
    name,
    column.type,
    count(column.nulls),
    column.kind === 'number' ? count(column.nans + column.infinities) : null,
    count(column.distinct),
    ...SHOWN_QUANTILES.map((quantile) => found && cellOf(found.quantiles[quantile])),
    found && count(found.outliers.low.count + found.outliers.high.count),
  ];
}

function sizeFacts(rows: number, interactions: InteractionsProfile | null): Block {
  const { users, items, pairs, density } = interactions ?? {};
  const counts = Object.entries({ Rows: rows, Users: users, Items: items }).flatMap(([label, value]) =>
    value === undefined ? [] : [{ label, value: formatCount(value) }],
  );
  const filled =
    density === undefined
      ? []
      : [{ label: 'Density', value: percent(density), note: counted(pairs ?? 0, 'distinct pair') }];
  return { kind: 'facts', facts: [...counts, ...filled] };
}

export function profileBlocks({ rows, columns, interactions }: ProfileResult): Block[] {
  const named = Object.entries(columns);
  const heads = ['column', 'type', 'nulls', 'not finite', 'distinct', ...SHOWN_QUANTILES, 'outliers'];
  const commonest = named.flatMap(([name, { top }]) =>
    top.map((each) => [
      name,
      typeof each.value === 'number' ? { value: each.value, text: String(each.value) } : each.value,
      count(each.count),
    ]),
  );
  return [
    sizeFacts(rows, interactions),
    table('Columns', heads, named.map(columnRow)),
    ...gallery([
      ...cumulativeChart(interactions?.itemsPerUser ?? null, 'user', 'item'),
      ...cumulativeChart(interactions?.usersPerItem ?? null, 'item', 'user'),
      ...named.flatMap(([name, column]) => columnChart(name, column)),
    ]),
    table('Commonest values', ['column', 'value', 'rows'], commonest, { folded: true }),
  ];
}

function distributionLines({ quantiles, histogram, outliers }: Distribution<number | string>): string[] {
  const shown = (value: number | string): string => measure(value).text;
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

/** What a column's chart shows, as text. */
function valueLines(column: ColumnProfile): string[] {
  if (column.kind === 'category') {
    const top = column.top.slice(0, VALUES_SHOWN);
    if (column.distinct > VALUES_SHOWN && top[0]?.count === 1) return ['all different'];
    return [top.map(({ value, count }) => `${shorten(value) || "''"} (${formatCount(count)})`).join(', ')];
  }
  const lines = column.distribution ? distributionLines(column.distribution) : [];
  if (column.kind === 'time' || column.nans + column.infinities === 0) return lines;
  return [...lines, `${formatCount(column.nans)} NaN, ${formatCount(column.infinities)} infinite`];
}

function degreeBlocks(what: string, degrees: Degrees | null): Block[] {
  if (!degrees) return [];
  const { min, median, p99, max } = degrees.quantiles;
  const figures = Object.entries({ min, median, mean: degrees.mean, p99, max });
  return [text(`${what}: ${figures.map(([name, value]) => `${name} ${formatValue(value)}`).join(', ')}`)];
}

export function profileInTerminal({ rows, columns, interactions }: ProfileResult): [string, ...Block[]] {
  const cells = Object.entries(columns).flatMap(([name, column]) => {
    const [first = '', ...rest] = valueLines(column);
    return [
      [name, column.type, count(column.nulls), count(column.distinct), first],
      ...rest.map((line) => ['', '', '', '', line]),
    ];
  });
  const overview = table('Columns', ['column', 'type', 'nulls', 'distinct', 'values'], cells);
  if (!interactions) return [counted(rows, 'row'), overview];
  const { users, items, pairs, density, itemsPerUser, usersPerItem } = interactions;
  return [
    counted(rows, 'row'),
    overview,
    text(
      `${counted(users, 'user')}, ${counted(items, 'item')}, ${counted(pairs, 'pair')}; density ${formatShare(density)}`,
    ),
    ...degreeBlocks('items for each user', itemsPerUser),
    ...degreeBlocks('users for each item', usersPerItem),
  ];
}
