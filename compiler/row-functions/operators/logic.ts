import { joined, proves, type Fact } from '../values/facts.js';
import { BINDS, call, compare, infix, operand, sql, type Sql } from '../values/sql.js';
import { constant, isNumber, typed, type Expression, type Value } from '../values/value.js';

// A condition is a boolean that is never NULL, so SQL's three-valued logic never shows.

export function condition(from: Sql, ifTrue: readonly Fact[] = [], opposite?: Sql): Expression {
  return { ...typed(from, 'boolean'), ifTrue, opposite };
}

export function not(test: Expression): Expression {
  if (test.known) return constant(!test.known.value);
  const negation = test.opposite ?? sql(`NOT ${operand(test, BINDS.atom)}`, BINDS.not);
  return { ...condition(negation, test.ifFalse, sql(test.text, test.binds)), ifFalse: test.ifTrue };
}

export function and(left: Expression, right: Expression): Expression {
  if (left.known) return left.known.value ? right : left;
  if (right.known) return right.known.value ? left : right;
  return condition(infix(left, 'AND', right, BINDS.and), joined(left.ifTrue, right.ifTrue));
}

export function or(left: Expression, right: Expression): Expression {
  if (left.known) return left.known.value ? left : right;
  if (right.known) return right.known.value ? right : left;
  const ifFalse = joined(left.ifFalse, right.ifFalse);
  return { ...condition(infix(left, 'OR', right, BINDS.or)), ifFalse };
}

export function isPresent(value: Value): Expression {
  if (value.kind !== 'expression' || !value.absent) return constant(true);
  if (value.type === 'nothing') return constant(false);
  return condition(compare(value, 'IS NOT', 'NULL'), proves(value, 'present'), compare(value, 'IS', 'NULL'));
}

export function isNaNumber(value: Expression): Expression {
  if (value.known) return constant(Number.isNaN(value.known.value));
  if (!isNumber(value) || !value.bounds.nan) return constant(false);
  return { ...condition(call('isnan', value)), ifFalse: proves(value, 'not NaN') };
}

function differs(value: Expression, falsy: string, ifTrue: readonly Fact[] = []): Expression {
  return and(isPresent(value), condition(compare(value, '<>', falsy), ifTrue, compare(value, '=', falsy)));
}

/** Whether JavaScript's `if` would take the value for true. */
export function truthy(value: Value): Expression {
  if (value.kind !== 'expression') return constant(true);
  if (value.known) return constant(Boolean(value.known.value));
  switch (value.type) {
    case 'boolean':
      return value.absent ? condition(compare(value, '<=>', 'TRUE'), proves(value, 'present')) : value;
    case 'string':
      return differs(value, "''");
    case 'int':
    case 'long':
    case 'double':
      return and(differs(value, '0', proves(value, 'not zero')), not(isNaNumber(value)));
    default:
      return isPresent(value);
  }
}
