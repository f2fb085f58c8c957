import type { TopLevelSpec } from 'vega-lite';
import type { Axis, LinesPlot, Point, ScatterPlot } from '../../document/plots.js';
import { SERIES } from '../drawing.js';
import { HEIGHT, placed, position, TIP } from './axes.js';

/** Series differ in shape as well as in colour. There are seven, so that no pairing comes back soon. */
const SHAPES = ['circle', 'square', 'triangle-up', 'diamond', 'cross', 'triangle-down', 'triangle-right'];
/** Beyond so many points in a series, marks would hide its line. */
const MOST_MARKS = 40;

function frame(x: Axis, y: Axis, points: readonly Point[]) {
  const across = position(
    'x',
    x,
    points.map((point) => point.x),
  );
  const up = position(
    'y',
    y,
    points.flatMap((point) => [point.y, point.low, point.high]),
  );
  const whiskers = {
    transform: [{ filter: 'isValid(datum.low)' }],
    encoding: { y: { ...up, field: 'low' }, y2: { field: 'high' } },
  };
  return { encoding: { x: across, y: up }, whiskers: points.some(({ low }) => low !== undefined) ? [whiskers] : [] };
}

export function scatterSpec({ x, y, points }: ScatterPlot, width: number): TopLevelSpec {
  const { encoding, whiskers } = frame(x, y, points);
  const color = { condition: { test: 'datum.best', value: 'var(--series-2)' }, value: 'var(--accent)' };
  const isGrouped = new Set(points.map(({ group }) => group)).size > 1;
  const group = { field: 'group', type: 'nominal' } as const;
  const legend = { columns: Math.max(1, Math.floor(width / 180)), symbolFillColor: 'var(--accent)' };
  const only = (field: string) => ({ transform: [{ filter: `datum.${field}` }] });
  return {
    width,
    height: HEIGHT,
    // The best is drawn last, and so on top.
    ...placed(x, y, points.toReversed()),
    encoding,
    layer: [
      {
        ...only('frontier'),
        mark: { type: 'line', color: 'var(--muted)', strokeWidth: 1.5 },
        ...(isGrouped && { encoding: { detail: group } }),
      },
      ...whiskers.map(
        (layer) =>
          ({ ...layer, mark: { type: 'rule', strokeWidth: 1.5 }, encoding: { ...layer.encoding, color } }) as const,
      ),
      {
        mark: { type: 'point', filled: true, size: 90, opacity: 0.9, stroke: 'var(--card)', strokeWidth: 1 },
        encoding: { color, ...(isGrouped && { shape: { ...group, scale: { range: SHAPES }, legend } }), ...TIP },
      },
      {
        ...only('label'),
        mark: { type: 'text', align: 'left', dx: 6, dy: -10, limit: 120 },
        encoding: { text: { field: 'label' } },
      },
    ],
  };
}

export function linesSpec({ kind, x, y, series }: LinesPlot, width: number): TopLevelSpec {
  const values = series.flatMap(({ points }, place) => points.map((point) => ({ ...point, place })));
  const { encoding, whiskers } = frame(x, y, values);
  const { data, params } = placed(x, y, values);
  const longest = Math.max(...series.map(({ name }) => name.length));
  const columns = Math.max(1, Math.floor((width - 60) / (34 + 6.5 * longest)));
  const legend =
    series.length > 1 ? { labelExpr: 'labels[datum.value]', columns, labelLimit: width - 90, symbolOpacity: 1 } : null;
  const byPlace = (range: string[]) =>
    ({ field: 'place', type: 'nominal', scale: { domain: series.map((_, place) => place), range }, legend }) as const;
  const marked = kind === 'lines' && series.every(({ points }) => points.length <= MOST_MARKS);
  return {
    width,
    height: HEIGHT,
    data,
    params: [...params, { name: 'labels', value: series.map(({ name }) => name) }],
    // A cumulative share is drawn against the whole.
    encoding: {
      ...encoding,
      ...(kind === 'steps' && { y: { ...encoding.y, scale: { domain: [0, 1] } } }),
      color: byPlace(SERIES),
    },
    layer: [
      { mark: { type: 'line', strokeWidth: 2, interpolate: kind === 'steps' ? 'step-after' : 'linear' } },
      ...whiskers.map((layer) => ({ ...layer, mark: { type: 'rule', strokeWidth: 1.5 } }) as const),
      {
        mark: { type: 'point', filled: true, size: 70, opacity: marked ? 1 : 0 },
        encoding: { shape: byPlace(SHAPES), ...TIP },
      },
    ],
  };
}
