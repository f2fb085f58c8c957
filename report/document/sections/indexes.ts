import { caveatText } from '../../caveats.js';
import { counted, describeProtocol, formatCount, formatEstimate } from '../../format.js';
import type { IndexesResult } from '../../results.js';
import type { Block } from '../blocks.js';
import { metricTitle } from '../metrics.js';
import {
  bytes,
  chart,
  estimate,
  figure,
  gallery,
  numberAxis,
  percent,
  seconds,
  sentence,
  settings,
  table,
  text,
  withCaveat,
} from '../parts.js';

export function indexBlocks({ k, users, items, exact, indexes, protocol, caveats }: IndexesResult): Block[] {
  const caveat = caveatText({ caveats });
  const built = Object.entries(indexes).map(([name, index]) => ({ name, ...index, index }));
  const all = [{ name: 'exact', ...exact, overlap: 1, speedup: 1, index: undefined }, ...built];
  const metrics = Object.keys(exact.metrics);
  const speed = (value: number): string => formatCount(Math.round(value));
  const x = numberAxis(
    'queries a second',
    all.map(({ queriesPerSecond }) => queriesPerSecond),
  );

  const overlaps = all.map(({ name, queriesPerSecond, overlap }) => ({
    x: queriesPerSecond,
    y: overlap,
    label: name,
    frontier: !all.some((other) => other.queriesPerSecond > queriesPerSecond && other.overlap >= overlap),
    tip: `${name}\n${speed(queriesPerSecond)} queries a second\n${percent(overlap)} of the exact lists`,
  }));
  const y = { title: `share of the exact top ${k} found`, scale: 'linear', percent: true } as const;
  const qualities = metrics.slice(0, 1).map((metric) => {
    const points = all.flatMap(({ name, queriesPerSecond, metrics: { [metric]: found } }) =>
      found
        ? [
            {
              x: queriesPerSecond,
              y: found.value,
              ...found.interval,
              label: name,
              tip: `${name}\n${formatEstimate(found)}`,
            },
          ]
        : [],
    );
    const plot = { kind: 'scatter', x, y: { title: metricTitle(metric), scale: 'linear' }, points } as const;
    return chart(`${metric} against speed`, plot, 'On held-out rows, with 95% intervals.');
  });
  const rows = all.map(({ name, queriesPerSecond, speedup, overlap, index, ...search }) => [
    name,
    { value: queriesPerSecond, text: speed(queriesPerSecond) },
    { value: speedup, text: `${speedup.toFixed(2)}×` },
    figure(overlap),
    ...metrics.map((metric) => estimate(search.metrics[metric])),
    ...(index ? [seconds(index.buildSeconds), bytes(index.bytes), settings(index.params)] : [null, null, null]),
  ]);
  const columns = ['search', 'queries/s', 'speed', `overlap@${k}`, ...metrics, 'build time', 'size', 'parameters'];
  return [
    text(`Finding the top ${k} of ${counted(items, 'item')} for ${counted(users, 'user')}, on one core.`),
    ...gallery(
      [
        chart('Accuracy against speed', { kind: 'scatter', x, y, points: overlaps }, 'Up and to the right is better.'),
        ...qualities,
      ],
      caveat,
    ),
    withCaveat(
      table('Trade-offs', columns, rows, {
        note: protocol ? sentence(describeProtocol({ ...protocol, users }, metrics)) : undefined,
      }),
      caveat,
    ),
  ];
}
