/** What is known of a number before any row is seen. A guard goes into the SQL only where these allow the danger. */
export interface Bounds {
  readonly min: number;
  readonly max: number;
  /** Never has a fraction. */
  readonly whole: boolean;
  /** May be NaN, whatever `min` and `max` say. */
  readonly nan: boolean;
  /** May be 0 or -0. */
  readonly zero: boolean;
  readonly negativeZero: boolean;
}

/** Bounds that allow no NaN and no -0 unless told to. */
export function between(min: number, max: number, rest: Partial<Bounds> = {}): Bounds {
  const zero = min <= 0 && max >= 0 && rest.zero !== false;
  return { min, max, whole: false, nan: false, ...rest, zero, negativeZero: zero && rest.negativeZero === true };
}

export const ANY = between(-Infinity, Infinity, { nan: true, negativeZero: true });
export const FINITE = between(-Number.MAX_VALUE, Number.MAX_VALUE, { negativeZero: true });
export const INT = between(-(2 ** 31), 2 ** 31 - 1, { whole: true });
export const LONG = between(-(2 ** 63), 2 ** 63, { whole: true });
export const COUNT = between(0, INT.max, { whole: true });

export function exactly(value: number): Bounds {
  if (Number.isNaN(value)) return between(1, 1, { nan: true, whole: true });
  return between(value, value, { whole: Number.isInteger(value), negativeZero: Object.is(value, -0) });
}

export function union(a: Bounds, b: Bounds): Bounds {
  return between(Math.min(a.min, b.min), Math.max(a.max, b.max), {
    whole: a.whole && b.whole,
    nan: a.nan || b.nan,
    zero: a.zero || b.zero,
    negativeZero: a.negativeZero || b.negativeZero,
  });
}

export function magnitude({ min, max }: Bounds): number {
  return Math.max(-min, max);
}

export function mayBeInfinite(bounds: Bounds): boolean {
  return magnitude(bounds) === Infinity;
}

/** Whether every value has a sign bit of 0. */
export function isUnsigned({ min, negativeZero }: Bounds): boolean {
  return min >= 0 && !negativeZero;
}

function corners(a: Bounds, b: Bounds, apply: (x: number, y: number) => number): [number, number] {
  const results = [apply(a.min, b.min), apply(a.min, b.max), apply(a.max, b.min), apply(a.max, b.max)];
  return results.some(Number.isNaN) ? [-Infinity, Infinity] : [Math.min(...results), Math.max(...results)];
}

export function negated(a: Bounds): Bounds {
  return between(-a.max, -a.min, { whole: a.whole, nan: a.nan, zero: a.zero, negativeZero: a.zero });
}

export function sum(a: Bounds, b: Bounds): Bounds {
  const opposed = (a.max === Infinity && b.min === -Infinity) || (a.min === -Infinity && b.max === Infinity);
  return between(...corners(a, b, (x, y) => x + y), {
    whole: a.whole && b.whole,
    nan: a.nan || b.nan || opposed,
    negativeZero: a.negativeZero && b.negativeZero,
  });
}

export function product(a: Bounds, b: Bounds): Bounds {
  const keepsSign = (x: Bounds, y: Bounds): boolean => x.min >= 1 && !y.negativeZero;
  return between(...corners(a, b, (x, y) => x * y), {
    whole: a.whole && b.whole,
    nan: a.nan || b.nan || (a.zero && mayBeInfinite(b)) || (b.zero && mayBeInfinite(a)),
    negativeZero: !(isUnsigned(a) && isUnsigned(b)) && !keepsSign(a, b) && !keepsSign(b, a),
  });
}

export function quotient(a: Bounds, b: Bounds): Bounds {
  const [min, max] = b.min > 0 || b.max < 0 ? corners(a, b, (x, y) => x / y) : [-Infinity, Infinity];
  const cannotUnderflow = a.whole && !a.negativeZero && !mayBeInfinite(b);
  return between(min, max, {
    nan: a.nan || b.nan || (a.zero && b.zero) || (mayBeInfinite(a) && mayBeInfinite(b)),
    negativeZero: !(isUnsigned(b) && (isUnsigned(a) || cannotUnderflow)),
  });
}

export function remainder(a: Bounds, b: Bounds): Bounds {
  return between(a.min < 0 ? -magnitude(b) : 0, a.max > 0 ? magnitude(b) : 0, {
    whole: a.whole && b.whole,
    nan: a.nan || b.nan || b.zero || mayBeInfinite(a),
    negativeZero: !isUnsigned(a),
  });
}
