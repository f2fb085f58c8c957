/** Small pieces that sections are made of. */
import {
  formatBytes,
  formatCount,
  formatEstimate,
  formatFigure,
  formatSeconds,
  formatSpread,
  formatValue,
} from '../format.js';
import type { AnyParams, Estimate, NamedItem } from '../results.js';
import type { Block, Chart, Figure, Table } from './blocks.js';
import type { Axis, Plot, Row } from './plots.js';

const MOST_TICKS = 8;
/** Values that span this ratio are better read on a logarithmic axis. */
const WIDE_RATIO = 8;

export const text = (text: string): Block => ({ kind: 'text', text });

export function withCaveat<Shown extends Chart | Table>(figure: Shown, caveat: string): Shown {
  return caveat ? { ...figure, caveat } : figure;
}

/** `caveat` goes on each of the figures. */
export const gallery = (figures: readonly (Chart | Table)[], caveat = ''): Block[] =>
  figures.length > 0 ? [{ kind: 'gallery', figures: figures.map((each) => withCaveat(each, caveat)) }] : [];

export const chart = (title: string, plot: Plot, note?: string): Chart => ({ kind: 'chart', title, plot, note });

/** `caveats` has a text for each row, and makes a last column unless all are empty. */
export function table(
  title: string,
  columns: Table['columns'],
  rows: Table['rows'],
  { caveats = [], ...options }: Pick<Table, 'note' | 'best' | 'folded'> & { readonly caveats?: readonly string[] } = {},
): Table {
  if (!caveats.some(Boolean)) return { kind: 'table', title, columns, rows, ...options };
  const marked = rows.map((row, index) => [...row, caveats[index] ?? '']);
  return { kind: 'table', title, columns: [...columns, 'caveats'], rows: marked, ...options };
}

/** The table without the columns of these titles. Where a title repeats, the last one goes. */
export function without(whole: Table, ...titles: string[]): Table {
  const dropped = titles.map((title) => whole.columns.lastIndexOf(title));
  const isKept = (_: unknown, column: number): boolean => !dropped.includes(column);
  return { ...whole, columns: whole.columns.filter(isKept), rows: whole.rows.map((row) => row.filter(isKept)) };
}

export const count = (value: number): Figure => ({ value, text: formatCount(value) });

/** A value from the data, which may be of any size. */
export const amount = (value: number): Figure => ({ value, text: formatValue(value) });

export const figure = (value: number): Figure => ({ value, text: formatFigure(value) });

export function seconds(value: number): Figure {
  const milliseconds = value < 0.001 ? Number((value * 1000).toPrecision(1)) : Math.round(value * 1000);
  return { value, text: milliseconds < 1000 ? `${milliseconds} ms` : formatSeconds(value) };
}

export function bytes(value: number): Figure {
  return { value, text: formatBytes(value) };
}

export function estimate(found: Estimate | undefined): Figure | null {
  if (!found) return null;
  const { value, interval, sd } = found;
  const parts = { ...(interval && { low: interval.low, high: interval.high }), ...(sd !== undefined && { sd }) };
  const shown = formatSpread(found);
  return { ...figure(value), ...(shown !== null && { spread: { text: shown, parts } }) };
}

export function estimateRow(label: string, found: Estimate, muted = false): Row {
  const { value, interval } = found;
  return { label, value, text: formatFigure(value), ...interval, muted, tip: `${label}\n${formatEstimate(found)}` };
}

/** To two significant digits when small, so that nothing but zero reads as 0%. */
export function percent(share: number): string {
  const value = share * 100;
  if (value >= 99.5 && value < 100) return `${(Math.floor(value * 10) / 10).toFixed(1)}%`;
  return `${value >= 10 ? formatCount(Math.round(value)) : Number(value.toPrecision(2))}%`;
}

export const signed = (value: number): string => `${value > 0 ? '+' : ''}${formatFigure(value)}`;

export const moment = (iso: string): string => `${iso.slice(0, 10)} ${iso.slice(11, 19)} UTC`;

export const nameOf = ({ item, name }: NamedItem): string => name ?? item;

export const listed = (names: readonly string[]): string => new Intl.ListFormat('en-GB').format(names);

export const sentence = (phrase: string): string => `${phrase.charAt(0).toUpperCase()}${phrase.slice(1)}.`;

export function verbatim(value: unknown): string {
  return typeof value === 'string' ? value : value === undefined ? '' : JSON.stringify(value);
}

/** A parameter's value. One that a search drew at random is cut to four digits. */
export function paramText(value: unknown): string {
  return verbatim(typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(4)) : value);
}

export function paramCell(value: unknown): string | Figure {
  return typeof value === 'number' ? { value, text: paramText(value) } : paramText(value);
}

export function paramsText(params: AnyParams, names: readonly string[] = Object.keys(params)): string {
  return names.map((name) => `${name} ${paramText(params[name])}`).join(', ');
}

export function numberAxis(title: string, values: readonly number[]): Axis {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return { title, scale: least > 0 && most / least >= WIDE_RATIO ? 'log' : 'linear' };
}

/** For values that someone chose: if they are few, they are the ticks. */
export function chosenAxis(title: string, values: readonly number[]): Axis {
  const ticks = [...new Set(values)].sort((a, b) => a - b);
  return { ...numberAxis(title, values), ...(ticks.length <= MOST_TICKS && { ticks }) };
}
