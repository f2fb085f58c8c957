import { z } from 'zod';
import { caveatText, sharedCaveatText } from '../../caveats.js';
import { branch, each, fact, fields, measured, type Outline } from '../../compare/outline.js';
import { protocolOutline } from '../../compare/scores.js';
import type { Block, Chart, Figure, Table } from '../../document/blocks.js';
import { lossBlocks } from '../../document/losses.js';
import { metricTitle } from '../../document/metrics.js';
import {
  chart,
  chosenAxis,
  count,
  figure,
  gallery,
  numberAxis,
  percent,
  seconds,
  table,
  text,
} from '../../document/parts.js';
import { counted, describeProtocol, formatFigure } from '../../format.js';
import type { ResultKind } from '../kind.js';
import * as is from '../schemas.js';
import type { ScalingPoint, ScalingResult, Spread } from './types.js';

const metricsOf = ({ models }: ScalingResult): string[] =>
  Object.keys(Object.values(models)[0]?.points[0]?.metrics ?? {});

function withSpread(found: Spread | undefined, shown: (value: number) => Figure): Figure | null {
  if (!found) return null;
  const { mean, sd } = found;
  return { ...shown(mean), ...(sd !== null && { spread: { text: `± ${shown(sd).text}`, parts: { sd } } }) };
}

function charts(result: ScalingResult): Chart[] {
  const fractions = result.sizes.map(({ fraction }) => fraction);
  const x = { ...chosenAxis('share of the users', fractions), percent: true };

  function curves(title: string, axis: string, pick: (point: ScalingPoint) => Spread | undefined): Chart {
    const series = Object.entries(result.models).map(([name, { points }]) => ({
      name,
      points: points.flatMap((point) => {
        const found = pick(point);
        if (!found) return [];
        const tip = `${name}, ${percent(point.fraction)} of the users\n${found.values.map(formatFigure).join(', ')}`;
        const [low, high] = [Math.min(...found.values), Math.max(...found.values)];
        return { x: point.fraction, y: found.mean, low, high, tip };
      }),
    }));
    const y = numberAxis(
      axis,
      series.flatMap(({ points }) => points.flatMap(({ low, high }) => [low, high])),
    );
    return chart(title, { kind: 'lines', x, y, series });
  }

  return [
    curves('Time to fit', 'seconds', (point) => point.seconds.fit),
    curves('Time to score', 'seconds', (point) => point.seconds.score),
    ...metricsOf(result).map((metric) =>
      curves(`${metric} as the data grows`, metricTitle(metric), (point) => point.metrics[metric]),
    ),
  ];
}

function pointsTable(result: ScalingResult): Table {
  const { repeats, sizes, models } = result;
  const named = Object.entries(models);
  const metrics = metricsOf(result);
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
  const columns = ['model', 'share', 'users', 'pairs', 'fit time', 'score time', ...metrics, 'engine'];
  return table(repeats > 1 ? 'Mean ± standard deviation' : 'At each size', columns, rows, { note, caveats });
}

function blocks(result: ScalingResult): Block[] {
  const { repeats } = result;
  const named = Object.entries(result.models);
  const spread = repeats > 1 ? ' Dots are means, and upright lines run from the least repeat to the greatest.' : '';
  return [
    text(
      `Each model was fitted ${repeats === 1 ? 'once' : counted(repeats, 'time')} at each share of the users, and scored on test.${spread}`,
    ),
    ...gallery(charts(result), sharedCaveatText(named)),
    pointsTable(result),
    ...lossBlocks(
      named.flatMap(([name, { points, caveats }]) =>
        points.map((point) => [`${name}, ${percent(point.fraction)} of the users`, { ...point, caveats }] as const),
      ),
    ),
  ];
}

function byFraction<Point extends { readonly fraction: number }>(
  points: readonly Point[],
  outline: (point: Point) => Outline,
): Outline {
  return branch(points.map((point) => [`fraction ${point.fraction}`, outline(point)]));
}

function outline({ repeats, sizes, models }: ScalingResult): Outline {
  return fields({
    repeats: fact(repeats),
    sizes: byFraction(sizes, (size) => {
      const counts = { users: measured(size.users), items: measured(size.items), pairs: measured(size.pairs) };
      return fields({ ...counts, protocol: protocolOutline(size.protocol) }, fields(counts).value);
    }),
    models: each(models, ({ params, points, caveats }) => {
      const byPoint = byFraction(points, ({ engine, metrics }) =>
        fields({ engine: fact(engine), metrics: each(metrics, ({ mean }) => measured(mean)) }),
      );
      return { ...fields({ params: each(params, fact), points: byPoint }, params), caveats };
    }),
  });
}

const spread = is.object({ mean: z.number(), sd: z.number().nullable(), values: z.array(z.number()) });

const point = is.object({
  fraction: z.number(),
  engine: z.string(),
  reused: is.count,
  seconds: is.object({ fit: spread, score: spread }),
  metrics: z.record(z.string(), spread),
  epochs: is.epochs,
  threads: is.count.optional(),
});

export const scaling: ResultKind<ScalingResult> = {
  schema: is.exactly<ScalingResult>()({
    kind: z.literal('scaling'),
    repeats: is.count,
    sizes: z.array(
      is.object({ fraction: z.number(), users: is.count, items: is.count, pairs: is.count, protocol: is.protocol }),
    ),
    models: z.record(z.string(), is.object({ params: is.params, points: z.array(point), caveats: is.caveats })),
  }),
  section: { title: 'Scaling', order: 60, blocks },
  terminal: (result) => [
    `on test, ${result.repeats === 1 ? 'from one fit each' : `as mean ± sd over ${result.repeats} repeats`}`,
    pointsTable(result),
  ],
  outline,
  fits: ({ models }) => Object.entries(models),
  contents: (result) => ({ metrics: metricsOf(result), entries: { noun: 'model', byName: result.models } }),
};
