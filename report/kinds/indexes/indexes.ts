import { z } from 'zod';
import { caveatText } from '../../caveats.js';
import { each, fact, fields, measured, type Outline } from '../../compare/outline.js';
import { metricsOutline, protocolOutline } from '../../compare/scores.js';
import type { Block, Chart, Table } from '../../document/blocks.js';
import { metricTitle } from '../../document/metrics.js';
import {
  bytes,
  chart,
  estimate,
  figure,
  gallery,
  numberAxis,
  paramsText,
  percent,
  seconds,
  sentence,
  table,
  text,
  withCaveat,
  without,
} from '../../document/parts.js';
import { counted, describeProtocol, formatCount, formatEstimate } from '../../format.js';
import type { ResultKind } from '../kind.js';
import * as is from '../schemas.js';
import type { IndexesResult, MeasuredIndex, TimedSearch } from './types.js';

type Method = TimedSearch & Partial<MeasuredIndex> & { name: string; overlap: number; speedup: number };

const speed = (value: number): string => formatCount(Math.round(value));

/** Exact search, then each index. */
function methodsOf({ exact: { queriesPerSecond, metrics }, indexes }: IndexesResult): Method[] {
  const built = Object.entries(indexes).map(([name, index]) => ({ ...index, name }));
  return [{ name: 'exact', queriesPerSecond, metrics, overlap: 1, speedup: 1 }, ...built];
}

function describeTask({ k, items, users }: IndexesResult): string {
  return `the top ${k} of ${counted(items, 'item')} for ${counted(users, 'user')}, on one core`;
}

function charts(result: IndexesResult): Chart[] {
  const methods = methodsOf(result);
  const speeds = methods.map(({ queriesPerSecond }) => queriesPerSecond);
  const x = numberAxis('queries a second', speeds);
  const overlaps = methods.map(({ name, queriesPerSecond, overlap }) => ({
    x: queriesPerSecond,
    y: overlap,
    label: name,
    frontier: !methods.some((other) => other.queriesPerSecond > queriesPerSecond && other.overlap >= overlap),
    tip: `${name}\n${speed(queriesPerSecond)} queries a second\n${percent(overlap)} of the exact lists`,
  }));
  const y = { title: `share of the exact top ${result.k} found`, scale: 'linear', percent: true } as const;
  const accuracy = chart(
    'Accuracy against speed',
    { kind: 'scatter', x, y, points: overlaps },
    'Up and to the right is better.',
  );
  const [metric] = Object.keys(result.exact.metrics);
  if (metric === undefined) return [accuracy];

  const points = methods.flatMap(({ name, queriesPerSecond, metrics: { [metric]: found } }) => {
    if (!found) return [];
    return {
      x: queriesPerSecond,
      y: found.value,
      ...found.interval,
      label: name,
      tip: `${name}\n${formatEstimate(found)}`,
    };
  });
  const plot = { kind: 'scatter', x, y: { title: metricTitle(metric), scale: 'linear' }, points } as const;
  return [accuracy, chart(`${metric} against speed`, plot, 'On held-out rows, with 95% intervals.')];
}

function tradeOffs(result: IndexesResult): Table {
  const { k, users, exact, protocol } = result;
  const metrics = Object.keys(exact.metrics);
  const rows = methodsOf(result).map(({ name, queriesPerSecond, speedup, overlap, ...method }) => [
    name,
    { value: queriesPerSecond, text: speed(queriesPerSecond) },
    { value: speedup, text: `${speedup.toFixed(2)}×` },
    figure(overlap),
    ...metrics.map((metric) => estimate(method.metrics[metric])),
    method.buildSeconds === undefined ? null : seconds(method.buildSeconds),
    method.bytes === undefined ? null : bytes(method.bytes),
    method.params ? paramsText(method.params) : null,
  ]);
  const columns = ['search', 'queries/s', 'speed', `overlap@${k}`, ...metrics, 'build time', 'size', 'parameters'];
  const note = protocol ? sentence(describeProtocol({ ...protocol, users }, metrics)) : undefined;
  return table('Trade-offs', columns, rows, { note });
}

function blocks(result: IndexesResult): Block[] {
  const caveat = caveatText(result);
  return [
    text(`Finding ${describeTask(result)}.`),
    ...gallery(charts(result), caveat),
    withCaveat(tradeOffs(result), caveat),
  ];
}

function outline(result: IndexesResult): Outline {
  return fields({
    k: fact(result.k),
    users: measured(result.users),
    items: measured(result.items),
    protocol: result.protocol ? protocolOutline(result.protocol) : undefined,
    exact: fields({ metrics: metricsOutline(result.exact.metrics) }),
    indexes: each(result.indexes, (index) =>
      fields({
        params: each(index.params, fact),
        bytes: measured(index.bytes),
        overlap: measured(index.overlap),
        metrics: metricsOutline(index.metrics),
      }),
    ),
  });
}

const timedSearch = { queriesPerSecond: z.number(), metrics: is.metrics };

const index = is.object({
  ...timedSearch,
  params: is.params,
  path: z.string(),
  bytes: is.count,
  buildSeconds: z.number(),
  speedup: z.number(),
  overlap: z.number(),
});

export const indexes: ResultKind<IndexesResult> = {
  schema: is.exactly<IndexesResult>()({
    kind: z.literal('indexes'),
    k: is.count,
    users: is.count,
    items: is.count,
    protocol: is.protocol.nullable(),
    exact: is.object(timedSearch),
    indexes: z.record(z.string(), index),
    caveats: is.caveats,
  }),
  section: { title: 'Indexes', order: 50, blocks },
  terminal: (result) => [describeTask(result), without(tradeOffs(result), 'size', 'parameters')],
  outline,
  contents: ({ exact, indexes }) => ({
    metrics: Object.keys(exact.metrics),
    entries: { noun: 'index', byName: indexes },
  }),
};
