import type { TopLevelSpec } from 'vega-lite';
import type { RowsPlot } from '../../document/plots.js';
import { NUMBER_LABEL, TIP } from './axes.js';

export function rowsSpec({ kind, axis, rows }: RowsPlot, width: number): TopLevelSpec {
  // Rows go by their place, since two items may have one name.
  const values = rows.map((row, place) => ({
    ...row,
    place,
    end: Math.max(row.value, row.high ?? row.value, kind === 'bars' ? 0 : -Infinity),
    colour: row.muted ? 'var(--muted)' : 'var(--fill)',
  }));
  const x = (field: string) =>
    ({
      field,
      type: 'quantitative',
      title: axis,
      scale: { zero: kind === 'bars', nice: false, ...(kind === 'dots' && { padding: 8 }) },
      axis: { labelExpr: NUMBER_LABEL, tickCount: 4, labelFlush: false },
    }) as const;
  const color = { field: 'colour', type: 'nominal', scale: null } as const;
  const step = rows.length > 5 ? 23 : 36;
  return {
    width,
    height: step * rows.length,
    data: { values },
    params: [{ name: 'labels', value: rows.map(({ label }) => label) }],
    encoding: {
      ...TIP,
      y: {
        field: 'place',
        type: 'ordinal',
        title: null,
        axis: { labelExpr: 'labels[datum.value]', labelColor: 'var(--ink)', labelLimit: width * 0.42 },
      },
    },
    layer: [
      {
        mark:
          kind === 'bars'
            ? { type: 'bar', height: step * 0.62, cornerRadiusEnd: 3 }
            : { type: 'circle', size: 130, opacity: 1 },
        encoding: { x: x('value'), color },
      },
      ...(rows.some(({ low }) => low !== undefined)
        ? [
            {
              mark: { type: 'rule', color: 'var(--ink)', strokeWidth: 1.5 },
              encoding: { x: x('low'), x2: { field: 'high' } },
            } as const,
          ]
        : []),
      { mark: { type: 'text', align: 'left', dx: 8 }, encoding: { x: x('end'), text: { field: 'text' } } },
    ],
  };
}
