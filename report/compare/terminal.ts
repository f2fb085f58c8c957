/** Differences as plain text. */
import { sharedCaveatText } from '../caveats.js';
import { formatCount, formatFigure } from '../format.js';
import { printable, textTable } from '../text-table.js';
import type { Report } from '../types.js';
import type { Difference } from './outline.js';

const TITLES: Readonly<Record<string, string>> = {
  run: 'Run',
  params: 'Parameters',
  inputs: 'Inputs',
  seeds: 'Seeds',
  versions: 'Versions',
  stages: 'Stages',
  warnings: 'Warnings',
};
/** Their entries' names say enough. */
const LISTS = ['models', 'indexes', 'trials'];
const WIDEST_PAIR = 70;
const CAVEAT = 'Differences are B − A, and are not tested. For a paired test, put both models in one evaluation.';

/** Long fractions are taken for measurements, so that a parameter such as 0.00001 stays as it was written. */
function summarised(value: unknown): string {
  if (typeof value === 'number') return Number(value.toPrecision(8)) === value ? String(value) : formatFigure(value);
  if (Array.isArray(value)) return `[${value.map(summarised).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return shown(value);
  return Object.entries(value)
    .map(([name, part]) => `${name} ${summarised(part)}`)
    .join(', ');
}

function shown(value: unknown): string {
  if (value === null) return 'none';
  if (Array.isArray(value)) return `[${value.map(shown).join(', ')}]`;
  if (typeof value === 'object') return summarised(value);
  return typeof value === 'string' && value !== '' ? value : JSON.stringify(value);
}

function rowsOf(label: string, { path, change, a, b, difference }: Difference): string[][] {
  if (change !== 'changed') {
    const show = path[0] === 'results' ? summarised : shown;
    return [[label, change === 'added' ? `only in B: ${show(b)}` : `only in A: ${show(a)}`]];
  }
  if (a === undefined) return [[label, 'differ']];
  if (path[0] === 'stages' && path[2] === 'key') return [[path[1] ?? '', 'holds other work']];
  if (difference !== undefined) {
    const format = Number.isInteger(a) && Number.isInteger(b) ? formatCount : formatFigure;
    return [
      [label, `${format(Number(a))} → ${format(Number(b))}`, `${difference > 0 ? '+' : ''}${format(difference)}`],
    ];
  }
  const pair = `${shown(a)} → ${shown(b)}`;
  if (pair.length <= WIDEST_PAIR) return [[label, pair]];
  return [
    [label, `A: ${shown(a)}`],
    ['', `B: ${shown(b)}`],
  ];
}

function withCaveats([first = [], ...rest]: string[][], { caveats }: Difference): string[][] {
  if (!caveats) return [first, ...rest];
  const text = sharedCaveatText([
    ['A', { caveats: caveats.a }],
    ['B', { caveats: caveats.b }],
  ]);
  return [[...first.slice(0, -1), `${first.at(-1) ?? ''}  (${text})`], ...rest];
}

function placeOf([section = '', ...rest]: readonly string[]): { title: string; label: string } {
  if (section !== 'results') return { title: TITLES[section] ?? section, label: rest.join(' / ') };
  const [name = '', ...below] = rest;
  if (below.length === 0) return { title: 'Results', label: name };
  const isSaid = (part: string, level: number): boolean =>
    !(level === 0 && LISTS.includes(part)) && !(level === below.length - 2 && part === 'metrics');
  return { title: `Result ${name}`, label: below.filter(isSaid).join(' / ') };
}

export function terminalComparison(a: Report, b: Report, differences: readonly Difference[]): string {
  if (differences.length === 0) return `${printable(`Runs ${a.run} and ${b.run} do not differ.`)}\n`;
  const sections = new Map<string, string[][]>();
  for (const difference of differences) {
    const { title, label } = placeOf(difference.path);
    // The first row sets the number of columns.
    const rows = sections.get(title) ?? [['', '', '']];
    rows.push(...withCaveats(rowsOf(label, difference), difference));
    sections.set(title, rows);
  }
  const tables = [...sections].map(([title, rows]) => [
    title,
    ...textTable(rows)
      .slice(1)
      .map((line) => `  ${line}`),
  ]);
  const hasMetrics = differences.some(({ path, difference }) => difference !== undefined && path.includes('metrics'));
  return [[`A: ${a.run}`, `B: ${b.run}`], ...tables, ...(hasMetrics ? [[CAVEAT]] : [])]
    .map((lines) => `${lines.map(printable).join('\n')}\n`)
    .join('\n');
}
