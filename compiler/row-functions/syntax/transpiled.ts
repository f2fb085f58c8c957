import type { ts as TS } from 'ts-morph';
import { typescript } from './parser.js';

const COUNTER = /^(\+\+)?cov_\w+(\(\))?\.[bfs](\[\d+\])+(\+\+)?$/;

/** Whether this is one of the counters that istanbul adds when coverage is on. */
export function isCounter(node: TS.Expression): boolean {
  const ts = typescript();
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.CommaToken) {
    return isCounter(node.left) && isCounter(node.right);
  }
  return COUNTER.test(node.getText());
}

/** An expression without the parentheses and counters around it. */
export function bare(node: TS.Expression): TS.Expression {
  const ts = typescript();
  if (ts.isParenthesizedExpression(node)) return bare(node.expression);
  const counted = operands(node, ',');
  return counted && isCounter(counted[0]) ? bare(counted[1]) : node;
}

function operands(node: TS.Expression, operator: string): [TS.Expression, TS.Expression] | undefined {
  const matches = typescript().isBinaryExpression(node) && node.operatorToken.getText() === operator;
  return matches ? [node.left, node.right] : undefined;
}

function comparedWith(node: TS.Expression, operator: string, constant: RegExp): TS.Expression | undefined {
  const sides = operands(bare(node), operator)?.map(bare);
  return sides?.some((side) => constant.test(side.getText()))
    ? sides.find((side) => !constant.test(side.getText()))
    : undefined;
}

/** A test for null or undefined, as `?.` and `??` become for a low target. */
export interface AbsenceTest {
  readonly subject: TS.Expression;
  /** The variable that the test leaves the subject in. */
  readonly temporary?: string;
  readonly negated: boolean;
}

function testOf(tested: TS.Expression, negated: boolean): AbsenceTest {
  const [target, subject] = operands(tested, '=') ?? [];
  return target && subject ? { subject, temporary: target.getText(), negated } : { subject: tested, negated };
}

/** Matches `(_a = x) == null`, `(_a = x) === null || _a === void 0`, their opposites, and the same without `_a`. */
export function absenceTest(node: TS.Expression): AbsenceTest | undefined {
  for (const negated of [false, true]) {
    const loose = negated ? '!=' : '==';
    const tested = comparedWith(node, loose, /^null$/);
    if (tested) return testOf(tested, negated);

    const [first, second] = operands(bare(node), negated ? '&&' : '||') ?? [];
    const forNull = first && comparedWith(first, `${loose}=`, /^null$/);
    const forUndefined = second && comparedWith(second, `${loose}=`, /^(void 0|undefined)$/);
    if (!forNull || !forUndefined) continue;
    const test = testOf(forNull, negated);
    if (forUndefined.getText() === (test.temporary ?? forNull.getText())) return test;
  }
  return undefined;
}
