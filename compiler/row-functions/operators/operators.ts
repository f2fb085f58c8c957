import { hasKey } from '../library/collections.js';
import { Refusal } from '../refusal.js';
import { single, type Expression, type Value } from '../values/value.js';
import { arithmetic, isArithmetic, negate } from './arithmetic.js';
import { equals, isOrdering, order } from './comparison.js';
import { toOperand } from './conversion.js';
import { not } from './logic.js';

function unknownOperator(operator: string): Refusal {
  return new Refusal(`The operator ${operator} has no exact match in Spark.`);
}

export function unary(operator: string, operand: Value): Expression {
  if (operator === '-') return negate(single(operand));
  if (operator === '+') return toOperand(single(operand));
  throw unknownOperator(operator);
}

/** The operators that always compute both sides. */
export function binary(left: Value, operator: string, right: Value): Expression {
  if (operator === '===' || operator === '==') return equals(left, right, operator === '===');
  if (operator === '!==' || operator === '!=') return not(equals(left, right, operator === '!=='));
  if (operator === 'in') return hasKey(right, left);
  if (isOrdering(operator)) return order(single(left), operator, single(right));
  if (isArithmetic(operator)) return arithmetic(single(left), operator, single(right));
  throw unknownOperator(operator);
}
