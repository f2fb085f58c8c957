import type { TopLevelSpec } from 'vega-lite';
import type { HeatPlot, HistogramPlot } from '../../document/plots.js';
import { HEIGHT, NUMBER_LABEL, placed, position, TIP } from './axes.js';

/** One hue, so that only its strength carries meaning. */
export function heatSpec({ x, y, cells }: HeatPlot, width: number): TopLevelSpec {
  const rising = { ...y, ticks: y.ticks?.toReversed() };
  const roomy = width / (x.ticks?.length ?? 1) > 56;
  return {
    width,
    height: Math.max(HEIGHT, 22 * (y.ticks?.length ?? 0)),
    ...placed(x, rising, cells),
    encoding: { x: position('x', x), y: position('y', rising), ...TIP },
    layer: [
      {
        mark: { type: 'rect', color: 'var(--fill)', stroke: 'var(--card)', strokeWidth: 3, cornerRadius: 4 },
        encoding: {
          fillOpacity: {
            field: 'merit',
            type: 'quantitative',
            scale: { domain: [0, 1], range: [0.08, 1] },
            legend: null,
          },
        },
      },
      {
        mark: { type: 'text', fontSize: roomy ? 12 : 9, fontWeight: { expr: "datum.merit === 1 ? 'bold' : 'normal'" } },
        encoding: { text: { field: 'text' } },
      },
    ],
  };
}

export function histogramSpec({ axis, time, bins }: HistogramPlot, width: number): TopLevelSpec {
  const across = time
    ? ({ type: 'temporal', scale: { type: 'utc' }, axis: { grid: false } } as const)
    : ({
        type: 'quantitative',
        scale: { zero: false, nice: false },
        axis: { grid: false, labelExpr: "format(datum.value, abs(datum.value) < 1e4 ? '.10~g' : ',.10~g')" },
      } as const);
  return {
    width,
    height: HEIGHT,
    data: { values: [...bins] },
    mark: { type: 'rect', color: 'var(--fill)', stroke: 'var(--card)', strokeWidth: 1 },
    encoding: {
      x: { field: 'from', title: axis, ...across },
      x2: { field: 'to' },
      y: { field: 'count', type: 'quantitative', title: 'rows', axis: { labelExpr: NUMBER_LABEL, tickMinStep: 1 } },
      y2: { datum: 0 },
      ...TIP,
    },
  };
}
