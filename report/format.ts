/** Figures and phrases that every view of a report shares. */
import type { Estimate, Interval, ProtocolReport } from './results.js';

export function formatCount(count: number): string {
  return count.toLocaleString('en-US');
}

export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatFigure(value: number): string {
  const size = Math.abs(value);
  if (size >= 1000) return formatCount(Math.round(value));
  return size > 0 && size < 0.001 ? value.toPrecision(2) : value.toFixed(size >= 10 ? 2 : 4);
}

function formatInterval({ low, high }: Interval): string {
  return `[${formatFigure(low)}, ${formatFigure(high)}]`;
}

export function formatSpread({ interval, sd }: Estimate): string | null {
  return sd === undefined ? interval && formatInterval(interval) : `(sd ${formatFigure(sd)})`;
}

export function formatEstimate(estimate: Estimate): string {
  return [formatFigure(estimate.value), formatSpread(estimate)].filter(Boolean).join(' ');
}

export function formatP(p: number): string {
  return p < 0.001 ? 'p < 0.001' : `p = ${p.toFixed(3)}`;
}

export function formatSeconds(seconds: number): string {
  if (seconds < 60) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60
    ? `${minutes} min ${Math.floor(seconds % 60)} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 4);
  const unit = ['bytes', 'kB', 'MB', 'GB', 'TB'][power] ?? '';
  return `${(bytes / 1000 ** power).toFixed(power === 0 ? 0 : 1)} ${unit}`;
}

export function formatParams(params: Readonly<Record<string, unknown>>): string {
  return Object.entries(params)
    .map(([name, value]) => `${name} ${String(value)}`)
    .join(', ');
}

const CANDIDATES = { all: 'all items ranked', heldOut: 'held-out items ranked', listed: 'listed negatives ranked' };

/** Such a metric covers every held-out pair, whatever the protocol ranks. */
export function isErrorMetric(metric: string): boolean {
  return /^(r?mse|mae)\b/.test(metric);
}

/** The rules of ranking are told only if one of the metrics ranks. */
export function describeProtocol(protocol: ProtocolReport, metrics: readonly string[]): string {
  const rules = [
    CANDIDATES[protocol.candidates],
    protocol.excludeSeen ? 'seen items excluded' : 'seen items kept',
    ...(protocol.relevantFrom === null ? [] : [`relevant from ${protocol.relevantFrom}`]),
  ];
  const users = `${counted(protocol.users, 'user')} scored, ${formatCount(protocol.coldUsers)} left out as cold`;
  const pairs = `${formatCount(protocol.coldPairs)} of ${counted(protocol.pairs, 'held-out pair')} cold`;
  if (metrics.every(isErrorMetric)) return `${users}; ${pairs}`;
  const { nonPositivePairs = 0 } = protocol;
  const ignored = `${counted(nonPositivePairs, 'pair')} with a value of 0 or less not counted as relevant`;
  return [users, rules.join(', '), pairs, ...(nonPositivePairs > 0 ? [ignored] : [])].join('; ');
}

export function formatShare(share: number): string {
  return share.toLocaleString('en-US', { style: 'percent', maximumSignificantDigits: 3 });
}

/** A value from the data: whole numbers in full, others to four digits. */
export function formatValue(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e16 || (size > 0 && size < 1e-4)) return value.toExponential(3);
  const digits = size >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 };
  // Four digits may be a year.
  return value.toLocaleString('en-US', { ...digits, useGrouping: size >= 10_000 });
}

export function shorten(text: string, length = 28): string {
  const characters = Array.from(text);
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : text;
}
