import { Refusal } from '../refusal.js';
import {
  ANY,
  between,
  isUnsigned,
  mayBeInfinite,
  negated,
  product,
  quotient,
  remainder,
  sum,
} from '../values/bounds.js';
import { BINDS, call, infix, minus, type Sql } from '../values/sql.js';
import { constant, present, typed, type Expression } from '../values/value.js';
import { asDouble, concatenate, toOperand } from './conversion.js';

export type Arithmetic = '+' | '-' | '*' | '/' | '%' | '**';

const ON_CONSTANTS: Readonly<Record<Arithmetic, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
};

export function isArithmetic(operator: string): operator is Arithmetic {
  return Object.hasOwn(ON_CONSTANTS, operator);
}

function written(left: Sql, operator: string, right: Sql): Sql {
  return infix(left, operator, right, operator === '+' || operator === '-' ? BINDS.sum : BINDS.product);
}

/** One DOUBLE makes Spark compute as JavaScript does. A constant is the neatest place to say so. */
function inDoubles(a: Expression, operator: string, b: Expression): Sql {
  if (a.type === 'double' || b.type === 'double') return written(a, operator, b);
  return b.known ? written(a, operator, asDouble(b)) : written(asDouble(a), operator, b);
}

// Spark may compute a value before the test that guards it, so only a constant divisor is trusted not to be zero.

function divide(a: Expression, b: Expression): Sql {
  if (!b.bounds.zero) return b.known ? written(a, '/', b) : call('try_divide', a, b);
  const infinity = b.bounds.negativeZero ? call('pow', b, '-1') : constant(Infinity);
  return call('coalesce', call('try_divide', a, b), written(a, '*', infinity));
}

function modulo(a: Expression, b: Expression): Sql {
  if (b.known && !b.bounds.zero) return inDoubles(a, '%', b);
  const result = inDoubles(a, '%', typed(call('nullif', b, '0'), b.type));
  return b.bounds.zero ? call('coalesce', result, constant(NaN)) : result;
}

function power(a: Expression, b: Expression): Expression {
  const real = !a.bounds.nan && !b.bounds.nan && !mayBeInfinite(b.bounds) && (a.bounds.min >= 0 || b.bounds.whole);
  const unsigned = isUnsigned(a.bounds) || Number(b.known?.value) % 2 === 0;
  return typed(call('pow', a, b), 'double', { ...(unsigned ? between(0, Infinity) : ANY), nan: !real });
}

function onNumbers(a: Expression, operator: Arithmetic, b: Expression): Expression {
  if (a.known && b.known) return constant(ON_CONSTANTS[operator](Number(a.known.value), Number(b.known.value)));
  switch (operator) {
    case '+':
      return typed(inDoubles(a, '+', b), 'double', sum(a.bounds, b.bounds));
    case '-':
      return typed(inDoubles(a, '-', b), 'double', sum(a.bounds, negated(b.bounds)));
    case '*':
      return typed(inDoubles(a, '*', b), 'double', product(a.bounds, b.bounds));
    case '/':
      return typed(divide(a, b), 'double', quotient(a.bounds, b.bounds));
    case '%':
      return typed(modulo(a, b), 'double', remainder(a.bounds, b.bounds));
    case '**':
      return power(a, b);
  }
}

/** A zero divisor stops the run, as it throws in JavaScript. So does a result beyond 64 bits. */
function onBigints(a: Expression, operator: Arithmetic, b: Expression): Expression {
  if (operator === '**') {
    const [base, exponent] = [a.known?.value, b.known?.value];
    const fixed = typeof base === 'bigint' && typeof exponent === 'bigint' && exponent >= 0n && exponent <= 64n;
    if (!fixed) throw new Refusal('Spark has no exact power of a bigint.');
    return constant(base ** exponent);
  }
  const guarded = (operator === '/' || operator === '%') && !b.known && !b.bounds.zero;
  return typed(written(a, operator === '/' ? 'div' : operator, guarded ? call('nullif', b, '0') : b), 'long');
}

export function arithmetic(a: Expression, operator: Arithmetic, b: Expression): Expression {
  if (operator === '+') {
    const texts = [a, b].filter(({ type }) => type === 'string' || type === 'timestamp');
    // Without a string for sure on one side, + may add: null + null is 0.
    if (texts.every(({ absent }) => absent)) texts.forEach(present);
    if (texts.length > 0) return concatenate([a, b]);
  }
  if (a.type === 'long' && b.type === 'long') return onBigints(present(a), operator, present(b));
  return onNumbers(toOperand(a), operator, toOperand(b));
}

export function negate(value: Expression): Expression {
  if (typeof value.known?.value === 'bigint') return constant(-value.known.value);
  if (value.type === 'long') return typed(minus(present(value)), 'long');
  const number = toOperand(value);
  if (number.known) return constant(-Number(number.known.value));
  return typed(minus(asDouble(number)), 'double', negated(number.bounds));
}
