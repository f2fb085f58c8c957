import { literal } from '../../sql-text.js';
import { Refusal } from '../refusal.js';
import { between, LONG, magnitude } from '../values/bounds.js';
import { BINDS, call, infix, sql, type Sql } from '../values/sql.js';
import { absenceOf, constant, describe, isNumber, typed, type Expression } from '../values/value.js';
import { coalesce } from './choice.js';

const DATE_RANGE = between(-8.64e15, 8.64e15, { whole: true });

export function milliseconds(date: Expression): Expression {
  return typed(call('double', call('unix_millis', date)), 'double', DATE_RANGE);
}

function presentToNumber(value: Expression): Expression {
  if (isNumber(value)) return value;
  if (value.type === 'timestamp') return milliseconds(value);
  if (value.type === 'boolean') return typed(call('int', value), 'int', between(0, 1, { whole: true }));
  if (value.type === 'long') return typed(call('double', value), 'double', LONG);
  throw new Refusal(`JavaScript and Spark turn ${describe(value)} into a number differently.`);
}

/** `Number(value)`: null is 0 and undefined is NaN. */
export function toNumber(value: Expression): Expression {
  if (value.known) return constant(Number(value.known.value));
  const number = presentToNumber(value);
  return value.absent ? coalesce(number, constant(absenceOf(value) === 'null' ? 0 : NaN)) : number;
}

/** What operators and Math do to their operands, which unlike `Number()` throws on a bigint. */
export function toOperand(value: Expression): Expression {
  if (value.type !== 'long') return toNumber(value);
  throw new Refusal('A bigint is used where a number is needed.', 'Convert it with Number(), or write 1n for 1.');
}

/** The same number as a DOUBLE, which cannot overflow and has a -0. */
export function asDouble(number: Expression): Expression {
  if (number.type === 'double') return number;
  return typed(number.known ? sql(`${number.text}D`, number.binds) : call('double', number), 'double', number.bounds);
}

function presentToString(value: Expression): Sql {
  if (value.type === 'string') return value;
  if (['int', 'long', 'boolean'].includes(value.type)) return call('string', value);
  if (value.type !== 'double') throw new Refusal(`JavaScript and Spark write ${describe(value)} differently.`);
  const { whole, nan } = value.bounds;
  if (whole && !nan && magnitude(value.bounds) <= 2 ** 53) return call('string', call('bigint', value));
  throw new Refusal('JavaScript and Spark write a number differently unless it is sure to be a safe integer.');
}

/** `String(value)` */
export function toText(value: Expression): Expression {
  if (value.known && value.type !== 'timestamp') return constant(String(value.known.value));
  const text = typed(presentToString(value), 'string');
  const absence = absenceOf(value);
  return absence ? typed(call('coalesce', text, literal(absence)), 'string') : text;
}

export function concatenate(values: readonly Expression[]): Expression {
  return values.map(toText).reduce((left, right) => {
    if (left.known && right.known) return constant(String(left.known.value) + String(right.known.value));
    if (left.known?.value === '') return right;
    return right.known?.value === '' ? left : typed(infix(left, '||', right, BINDS.sum), 'string');
  }, constant(''));
}
