import { arithmetic, negate } from '../operators/arithmetic.js';
import { asDouble, toOperand } from '../operators/conversion.js';
import { isNaNumber, or } from '../operators/logic.js';
import { ANY, between, isUnsigned, magnitude, mayBeInfinite, union, type Bounds } from '../values/bounds.js';
import { BINDS, call, compare, infix, minus, sql, type Sql } from '../values/sql.js';
import { constant, single, typed, type Expression, type Value } from '../values/value.js';
import type { Builtin } from './builtin.js';

type Unary = (x: Expression) => Expression;

/** Spark's own floor gives a BIGINT, which has no NaN, infinity or -0. */
function floor(x: Expression): Sql {
  const { nan, negativeZero } = x.bounds;
  if (!nan && !negativeZero && magnitude(x.bounds) <= 2 ** 53) return call('double', call('floor', x));
  return infix(call('rint', x), '-', call('int', compare(call('rint', x), '>', x)), BINDS.sum);
}

function ceil(x: Expression): Sql {
  const plain = !x.bounds.nan && isUnsigned(x.bounds) && x.bounds.max <= 2 ** 53;
  return plain ? call('double', call('ceil', x)) : minus(floor(negate(x)));
}

/** JavaScript takes a half upwards, `rint` to the even side, and Spark's `round` away from zero. */
function round(x: Expression): Sql {
  const tookDown = compare(infix(x, '-', call('rint', x), BINDS.sum), '=', '0.5D');
  return call('if', tookDown, infix(x, '+', sql('0.5D'), BINDS.sum), call('rint', x));
}

function trunc(x: Expression): Sql {
  return x.bounds.min >= 0 ? floor(x) : call('if', compare(x, '<', '0'), ceil(x), floor(x));
}

function rounding(write: (x: Expression) => Sql): Unary {
  return (x) => {
    const { min, max, whole, nan } = x.bounds;
    if (whole) return x;
    const negativeZero = write === floor ? x.bounds.negativeZero : !isUnsigned(x.bounds);
    return typed(write(x), 'double', between(Math.floor(min), Math.ceil(max), { whole: true, nan, negativeZero }));
  };
}

/** Spark gives NULL at and below the pole, where JavaScript gives -Infinity and NaN. */
function logarithm(name: string, pole: number): Unary {
  return (x) => {
    const { min, max, nan, zero } = x.bounds;
    const inside = min > pole || (min === 0 && !zero);
    const bounds = between(inside ? -1075 : -Infinity, max === Infinity ? max : 1025, {
      nan: nan || min < pole,
      negativeZero: pole !== 0,
    });
    if (inside) return typed(call(name, x), 'double', bounds);
    const atPole = constant(-Infinity);
    const outside = min < pole ? call('if', compare(x, '=', String(pole)), atPole, constant(NaN)) : atPole;
    return typed(call('coalesce', call(name, x), outside), 'double', bounds);
  };
}

function same(name: string, bounds: (input: Bounds) => Bounds): Unary {
  return (x) => typed(call(name, x), 'double', bounds(x.bounds));
}

const wave = (x: Bounds): Bounds => between(-1, 1, { nan: x.nan || mayBeInfinite(x), negativeZero: true });

const UNARY = {
  abs: (x) => {
    const { whole, nan, zero } = x.bounds;
    return typed(call('abs', asDouble(x)), 'double', between(0, magnitude(x.bounds), { whole, nan, zero }));
  },
  sign: same('signum', (x) => between(-1, 1, { whole: true, nan: x.nan, negativeZero: x.negativeZero })),
  floor: rounding(floor),
  ceil: rounding(ceil),
  round: rounding(round),
  trunc: rounding(trunc),
  sqrt: same('sqrt', ({ min, max, nan, zero, negativeZero }) =>
    between(0, Math.sqrt(Math.max(max, 0)), { nan: nan || min < 0, zero, negativeZero }),
  ),
  cbrt: same('cbrt', ({ nan }) => ({ ...ANY, nan })),
  exp: same('exp', ({ nan }) => between(0, Infinity, { nan })),
  expm1: same('expm1', ({ nan }) => between(-1, Infinity, { nan, negativeZero: true })),
  log: logarithm('ln', 0),
  log2: logarithm('log2', 0),
  log10: logarithm('log10', 0),
  log1p: logarithm('log1p', -1),
  sin: same('sin', wave),
  cos: same('cos', wave),
  tan: same('tan', (x) => ({ ...ANY, nan: wave(x).nan })),
  tanh: same('tanh', ({ nan }) => between(-1, 1, { nan, negativeZero: true })),
  atan: same('atan', ({ nan }) => between(-2, 2, { nan, negativeZero: true })),
} satisfies Partial<Record<keyof Math, Unary>>;

function mayTieAtZero({ bounds: a }: Expression, { bounds: b }: Expression): boolean {
  return a.zero && b.zero && (a.negativeZero || b.negativeZero);
}

// Spark takes 0 and -0 for equal, and NaN for the greatest number.

function bothZero(a: Expression, b: Expression): Sql {
  return infix(compare(a, '=', '0'), 'AND', compare(b, '=', '0'), BINDS.and);
}

function greatest(a: Expression, b: Expression): Sql {
  const plain = call('greatest', a, b);
  if (!mayTieAtZero(a, b)) return plain;
  if (isUnsigned(a.bounds) || isUnsigned(b.bounds)) return call('abs', plain);
  return call('if', bothZero(a, b), arithmetic(a, '+', b), plain);
}

function least(a: Expression, b: Expression): Sql {
  let result = call('least', a, b);
  if (mayTieAtZero(a, b)) result = call('if', bothZero(a, b), negate(arithmetic(negate(a), '-', b)), result);
  const nan = or(isNaNumber(a), isNaNumber(b));
  return nan.known?.value === false ? result : call('if', nan, constant(NaN), result);
}

function extreme(pick: (...values: number[]) => number, write: typeof least): Builtin {
  const ofTwo = (a: Expression, b: Expression): Expression => {
    if (a.known && b.known) return constant(pick(Number(a.known.value), Number(b.known.value)));
    const { whole, nan, zero, negativeZero } = union(a.bounds, b.bounds);
    const [min, max] = [pick(a.bounds.min, b.bounds.min), pick(a.bounds.max, b.bounds.max)];
    const type = a.type === 'int' && b.type === 'int' ? 'int' : 'double';
    return typed(write(a, b), type, between(min, max, { whole, nan, zero, negativeZero }));
  };
  return (...inputs) =>
    inputs.length > 0 ? inputs.map((input) => toOperand(single(input))).reduce(ofTwo) : constant(pick());
}

function unary(name: keyof typeof UNARY): Builtin {
  return (input?: Value) => {
    const x = toOperand(single(input));
    return x.known ? constant(Math[name](Number(x.known.value))) : UNARY[name](x);
  };
}

export const MATH: Readonly<Record<string, Builtin>> = {
  ...Object.fromEntries((Object.keys(UNARY) as (keyof typeof UNARY)[]).map((name) => [`Math.${name}`, unary(name)])),
  'Math.min': extreme(Math.min, least),
  'Math.max': extreme(Math.max, greatest),
  'Math.pow': (base, exponent) => arithmetic(single(base), '**', single(exponent)),
};
