import { counted, describeProtocol, formatCount, formatEstimate, formatFigure, formatSeconds } from './format.js';
import type { IndexesResult, TimedSearch } from './results.js';
import { textTable } from './text-table.js';

function speed({ queriesPerSecond }: TimedSearch): string {
  return formatCount(Math.round(queriesPerSecond));
}

function estimates({ metrics }: TimedSearch): string[] {
  return Object.values(metrics).map(formatEstimate);
}

export function indexLines({ k, users, items, exact, indexes, protocol }: IndexesResult): string[] {
  const rows = Object.entries(indexes).map(([name, index]) => [
    name,
    formatSeconds(index.buildSeconds),
    speed(index),
    `${index.speedup.toFixed(2)}×`,
    formatFigure(index.overlap),
    ...estimates(index),
  ]);
  return [
    `the top ${k} of ${counted(items, 'item')} for ${counted(users, 'user')}, on one core`,
    ...textTable([
      ['search', 'build', 'queries/s', 'speed', `overlap@${k}`, ...Object.keys(exact.metrics)],
      ['exact', '', speed(exact), '1.00×', formatFigure(1), ...estimates(exact)],
      ...rows,
    ]),
    ...(protocol ? [describeProtocol({ ...protocol, users }, Object.keys(exact.metrics))] : []),
  ];
}
