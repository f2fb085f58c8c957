import { Refusal } from '../refusal.js';
import { magnitude } from '../values/bounds.js';
import { proves, type Fact } from '../values/facts.js';
import { call, compare, type Sql } from '../values/sql.js';
import { absenceOf, constant, describe, isNumber, present, single } from '../values/value.js';
import type { Expression, Value } from '../values/value.js';
import { coalesce } from './choice.js';
import { toNumber } from './conversion.js';
import { and, condition, isNaNumber, isPresent, not } from './logic.js';

export type Ordering = '<' | '<=' | '>' | '>=';

export function isOrdering(operator: string): operator is Ordering {
  return /^[<>]=?$/.test(operator);
}

/** Refuses a pair whose equality is about identity, or is settled by their types alone. */
export function checkComparable(a: Expression, b: Expression): void {
  if (a.type !== b.type && !(isNumber(a) && isNumber(b))) {
    throw new Refusal(`This compares ${describe(a)} with ${describe(b)}.`, 'Give both sides the same type.');
  }
  if (['timestamp', 'map', 'pieces'].includes(a.type)) {
    const fix = a.type === 'timestamp' ? 'Compare their getTime().' : undefined;
    throw new Refusal(`JavaScript compares ${describe(a)} by identity, not by value.`, fix);
  }
}

function equalsNothing(value: Value, nothing: Expression, strict: boolean): Expression {
  const absent = not(isPresent(value));
  if (!strict || value.kind !== 'expression' || !value.absent) return absent;
  return absenceOf(value) === absenceOf(nothing) ? absent : constant(false);
}

export function equals(left: Value, right: Value, strict: boolean): Expression {
  if (right.kind === 'expression' && right.type === 'nothing') return equalsNothing(left, right, strict);
  if (left.kind === 'expression' && left.type === 'nothing') return equalsNothing(right, left, strict);
  const [a, b] = [single(left), single(right)];
  checkComparable(a, b);
  if (a.known && b.known) return constant(a.known.value === b.known.value);

  const ifTrue = a.absent && b.absent ? [] : [...proves(a, 'present'), ...proves(b, 'present')];
  let test = condition(compare(a, '=', b), ifTrue, compare(a, '<>', b));
  if (strict && a.absent && b.absent && absenceOf(a) !== absenceOf(b)) {
    test = condition(call('coalesce', test, 'FALSE'));
  } else if (a.absent ?? b.absent) {
    test = condition(compare(a, '<=>', b), ifTrue, compare(a, 'IS DISTINCT FROM', b));
  }
  if (b.known?.value === 0 || b.known?.value === 0n) test = { ...test, ifFalse: proves(a, 'not zero') };
  // In Spark, NaN equals itself.
  return b.bounds.nan ? and(test, not(isNaNumber(a))) : test;
}

/** JavaScript orders by UTF-16 unit and Spark by code point, which agree if one side stays below the surrogates. */
function orderStrings(a: Expression, operator: Ordering, b: Expression): Expression {
  const agree = [a, b].some(({ known }) => known && !/[\ud800-\uffff]/.test(String(known.value)));
  const key = (text: Expression): Sql => (agree ? text : call('encode', text, "'UTF-16BE'"));
  return condition(compare(key(present(a)), operator, key(present(b))));
}

/** A Date has whole milliseconds, and a timestamp may have more, which can only tip it upwards. */
function orderDates(a: Expression, operator: Ordering, b: Expression): Expression {
  const cut = (date: Expression): Sql => (date.known ? date : call('date_trunc', "'MILLISECOND'", date));
  return condition(operator === '<' || operator === '>=' ? compare(a, operator, cut(b)) : compare(cut(a), operator, b));
}

function comparable(value: Expression, other: Expression): Expression {
  if (value.type === 'long') {
    if (absenceOf(value) === 'undefined') present(value);
    return value.absent ? coalesce(value, constant(0n)) : value;
  }
  const number = toNumber(value);
  if (other.type === 'long' && magnitude(number.bounds) >= 2 ** 53) {
    throw new Refusal('Spark would round a bigint to compare it with a number.', 'Convert it with Number().');
  }
  return number;
}

function signOf(greater: Expression, lesser: Expression, strictly: boolean): Fact[] {
  const { min } = lesser.bounds;
  if (min < 0) return [];
  return strictly || min > 0 ? proves(greater, 'not negative', 'not zero') : proves(greater, 'not negative');
}

function orderNumbers(a: Expression, operator: Ordering, b: Expression): Expression {
  const [greater, lesser] = operator.startsWith('>') ? [a, b] : [b, a];
  const strictly = !operator.endsWith('=');
  if (isNumber(a) && isNumber(b) && greater.known && lesser.known) {
    const [high, low] = [Number(greater.known.value), Number(lesser.known.value)];
    return constant(strictly ? high > low : high >= low);
  }
  // In Spark, NaN is above every other number.
  return {
    ...and(condition(compare(a, operator, b)), not(isNaNumber(greater))),
    ifTrue: [...signOf(greater, lesser, strictly), ...proves(a, 'not NaN'), ...proves(b, 'not NaN')],
    ifFalse: greater.bounds.nan ? [] : signOf(lesser, greater, !strictly),
  };
}

export function order(a: Expression, operator: Ordering, b: Expression): Expression {
  if (a.type === 'string' && b.type === 'string') return orderStrings(a, operator, b);
  if (a.type === 'string' || b.type === 'string') checkComparable(a, b);
  if (a.type === 'timestamp' && b.type === 'timestamp' && !a.absent && !b.absent) return orderDates(a, operator, b);
  return orderNumbers(comparable(a, b), operator, comparable(b, a));
}
