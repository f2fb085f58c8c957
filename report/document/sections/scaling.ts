import type { ScalingPoint, ScalingResult, Spread } from '../../analysis/results.js';
import { caveatText, sharedCaveatText } from '../../caveats.js';
import { counted, describeProtocol, formatFigure } from '../../format.js';
import type { Block, Chart, Figure } from '../blocks.js';
import { metricTitle } from '../metrics.js';
import { chart, chosenAxis, count, figure, gallery, numberAxis, percent, seconds, table, text } from '../parts.js';
import { lossBlocks } from './losses.js';

function withSpread(found: Spread | undefined, shown: (value: number) => Figure): Figure | null {
  if (!found) return null;
  const { mean, sd } = found;
  return { ...shown(mean), ...(sd !== null && { spread: { text: `± ${shown(sd).text}`, parts: { sd } } }) };
}

export function scalingBlocks({ repeats, sizes, models }: ScalingResult): Block[] {
  const named = Object.entries(models);
  const metrics = Object.keys(named[0]?.[1].points[0]?.metrics ?? {});
  const x = {
    ...chosenAxis(
      'share of the users',
      sizes.map(({ fraction }) => fraction),
    ),
    percent: true,
  };

  function curves(title: string, axis: string, pick: (point: ScalingPoint) => Spread | undefined): Chart {
    const series = named.map(([name, { points }]) => ({
      name,
      points: points.flatMap((point) => {
        const found = pick(point);
        if (!found) return [];
        const tip = `${name}, ${percent(point.fraction)} of the users\n${found.values.map(formatFigure).join(', ')}`;
        return {
          x: point.fraction,
          y: found.mean,
          low: Math.min(...found.values),
          high: Math.max(...found.values),
          tip,
        };
      }),
    }));
    const y = numberAxis(
      axis,
      series.flatMap(({ points }) => points.flatMap(({ low, high }) => [low, high])),
    );
    return chart(title, { kind: 'lines', x, y, series });
  }

  const rows = named.flatMap(([name, { points }]) =>
    points.map((point, index) => [
      name,
      { value: point.fraction, text: percent(point.fraction) },
      ...[sizes[index]?.users, sizes[index]?.pairs].map((size) => count(size ?? 0)),
      ...[point.seconds.fit, point.seconds.score].map((spread) => withSpread(spread, seconds)),
      ...metrics.map((metric) => withSpread(point.metrics[metric], figure)),
      point.engine,
    ]),
  );
  const largest = sizes.at(-1);
  const note = largest && `At ${percent(largest.fraction)}: ${describeProtocol(largest.protocol, metrics)}.`;
  const caveats = named.flatMap(([, model]) => model.points.map(() => caveatText(model)));
  const spread = repeats > 1 ? ' Dots are means, and upright lines run from the least repeat to the greatest.' : '';
  return [
    text(
      `Each model was fitted ${repeats === 1 ? 'once' : counted(repeats, 'time')} at each share of the users, and scored on test.${spread}`,
    ),
    ...gallery(
      [
        curves('Time to fit', 'seconds', (point) => point.seconds.fit),
        curves('Time to score', 'seconds', (point) => point.seconds.score),
        ...metrics.map((metric) =>
          curves(`${metric} as the data grows`, metricTitle(metric), (point) => point.metrics[metric]),
        ),
      ],
      sharedCaveatText(named),
    ),
    table(
      repeats > 1 ? 'Mean ± standard deviation' : 'At each size',
      ['model', 'share', 'users', 'pairs', 'fit time', 'score time', ...metrics, 'engine'],
      rows,
      { note, caveats },
    ),
    ...lossBlocks(
      named.flatMap(([name, { points, caveats }]) =>
        points.map((point) => [`${name}, ${percent(point.fraction)} of the users`, { ...point, caveats }] as const),
      ),
    ),
  ];
}
