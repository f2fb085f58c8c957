import { toNumber, toOperand, toText } from '../operators/conversion.js';
import { and, condition, isNaNumber, isPresent, truthy } from '../operators/logic.js';
import { Refusal } from '../refusal.js';
import { mayBeInfinite } from '../values/bounds.js';
import { proves } from '../values/facts.js';
import { call, compare } from '../values/sql.js';
import { constant, isNumber, present, single, typed, type Expression, type Value } from '../values/value.js';
import { own, type Builtin } from './builtin.js';
import { hasKey } from './collections.js';
import { dateUtc } from './dates.js';
import { MATH } from './math.js';

function isFiniteNumber(value: Expression): Expression {
  if (!isNumber(value)) return constant(false);
  if (!value.bounds.nan && !mayBeInfinite(value.bounds)) return isPresent(value);
  const finite = compare(call('abs', value), '<', constant(Infinity));
  return and(isPresent(value), condition(finite, proves(value, 'not NaN')));
}

function isInteger(value: Expression): Expression {
  if (!isNumber(value) || value.bounds.whole) return isFiniteNumber(value);
  return and(isFiniteNumber(value), condition(compare(value, '=', call('rint', value))));
}

function toBigint(value: Expression): Expression {
  if (value.type === 'long') return value;
  if (value.type === 'boolean' || (isNumber(value) && value.bounds.whole)) return typed(call('bigint', value), 'long');
  throw new Refusal('BigInt works only on a boolean or a number that is sure to be whole.', 'Round it first.');
}

const FUNCTIONS: Readonly<Record<string, Builtin>> = {
  ...MATH,
  Boolean: (value) => truthy(value),
  Number: (value) => toNumber(single(value)),
  String: (value) => toText(single(value)),
  BigInt: (value) => toBigint(present(single(value))),
  isNaN: (value) => isNaNumber(toOperand(single(value))),
  isFinite: (value) => isFiniteNumber(toOperand(single(value))),
  'Number.isNaN': (value) => isNaNumber(single(value)),
  'Number.isFinite': (value) => isFiniteNumber(single(value)),
  'Number.isInteger': (value) => isInteger(single(value)),
  'Object.hasOwn': hasKey,
  'Date.UTC': dateUtc,
};

const CONSTANTS: Readonly<Record<string, Expression>> = Object.fromEntries([
  ...[undefined, NaN, Infinity].map((value) => [String(value), constant(value)] as const),
  ...Object.entries({ Math, Number }).flatMap(([holder, properties]) =>
    Object.entries(Object.getOwnPropertyDescriptors(properties)).flatMap(([name, { value }]) =>
      typeof value === 'number' ? [[`${holder}.${name}`, constant(value)] as const] : [],
    ),
  ),
]);

const ROOTS = new Set([...Object.keys(FUNCTIONS).map((name) => name.split('.')[0]), 'parseInt', 'parseFloat', 'JSON']);

/** A name from outside the function, such as `NaN` or `Math.abs`. */
export function globalValue(name: string): Value {
  const value = own(CONSTANTS, name);
  if (value) return value;
  if (ROOTS.has(name.split('.')[0])) return { kind: 'global', name };
  const fix = 'Pass its value as the second argument, as in .filter((row, min) => row.plays > min, 5).';
  throw new Refusal(`'${name}' is from outside the function, and only the function's text reaches Spark.`, fix);
}

export function callGlobal(name: string, inputs: readonly Value[]): Value {
  if (name === 'Math.random' || name === 'Date.now') {
    throw new Refusal(`${name}() differs from run to run.`, 'Pass a fixed value as the second argument.');
  }
  const builtin = own(FUNCTIONS, name);
  if (!builtin) throw new Refusal(`${name}() has no exact match in Spark.`);
  if (builtin.length > 0 && inputs.length !== builtin.length) {
    throw new Refusal(`${name}() takes ${builtin.length} argument${builtin.length > 1 ? 's' : ''} here.`);
  }
  return builtin(...inputs);
}
