import type { Axis } from '../../document/plots.js';

export const HEIGHT = 210;

export const TIP = { tooltip: { field: 'tip' } } as const;

/** Thousands by their prefix, and anything smaller in full. */
export const NUMBER_LABEL = "abs(datum.value) >= 1e4 ? format(datum.value, '~s') : format(datum.value, ',.6~g')";

interface Position {
  readonly field: 'x' | 'y';
  readonly type: 'ordinal' | 'quantitative';
  readonly title: string;
  readonly scale: object;
  readonly axis: object;
}

/** 1, 2 and 5 times each power of ten, or the powers alone over a wide range. */
function logTicks(values: readonly number[]): number[] {
  const [first, last] = [Math.floor(Math.log10(Math.min(...values))), Math.ceil(Math.log10(Math.max(...values)))];
  const steps = last - first > 3 ? [1] : [1, 2, 5];
  return Array.from({ length: last - first + 1 }, (_, power) =>
    steps.map((step) => Number(`${step}e${first + power}`)),
  ).flat();
}

/** Vega keeps categories in plain objects, where a name such as `__proto__` breaks it. So they go by their places. */
export function placed<Datum extends Record<'x' | 'y', string | number>>(
  x: Axis,
  y: Axis,
  data: readonly Datum[],
): {
  readonly data: { values: Datum[] };
  readonly params: { name: string; value: unknown }[];
} {
  const place = ({ scale, ticks = [] }: Axis, value: string | number): string | number =>
    scale === 'category' ? ticks.indexOf(value) : value;
  return {
    data: { values: data.map((datum) => ({ ...datum, x: place(x, datum.x), y: place(y, datum.y) })) },
    params: [
      { name: 'xTicks', value: x.ticks ?? [] },
      { name: 'yTicks', value: y.ticks ?? [] },
    ],
  };
}

export function position(
  field: 'x' | 'y',
  { title, scale, ticks, percent }: Axis,
  values: readonly unknown[] = [],
): Position {
  if (scale === 'category') {
    const axis = { labelExpr: `${field}Ticks[datum.value]`, labelAngle: 0, labelLimit: 110, labelOverlap: 'greedy' };
    return { field, type: 'ordinal', title, scale: { domain: ticks?.map((_, place) => place) }, axis };
  }
  const numbers = values.filter((value) => typeof value === 'number');
  const marked = ticks ?? (scale === 'log' ? logTicks(numbers) : undefined);
  return {
    field,
    type: 'quantitative',
    title: scale === 'log' ? `${title} (log scale)` : title,
    scale: { type: scale, nice: false, padding: 16, ...(scale === 'linear' && { zero: false }) },
    axis: {
      labelExpr: percent ? "format(datum.value, '.4~p')" : NUMBER_LABEL,
      labelOverlap: 'greedy',
      labelFlush: false,
      ...(marked
        ? { values: marked, tickCount: 100 }
        : numbers.every(Number.isInteger) && { tickMinStep: percent ? 0.01 : 1 }),
    },
  };
}
