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

/** The operands of `a && b && c`, or of the same with `||`. */
export function termsOf(node: TS.Expression, operator: string): TS.Expression[] {
  const terms: TS.Expression[] = [];
  const waiting = [node];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const sides = operands(bare(next), operator);
    if (sides) waiting.push(...sides.reverse());
    else terms.push(next);
  }
  return terms;
}

/** A test for null or undefined, as `?.` and `??` become for a low target. */
export interface AbsenceTest {
  readonly subject: TS.Expression;
  /** The variable that the test leaves the subject in. */
  readonly temporary: string | undefined;
  /** The terms that follow the test. */
  readonly rest: readonly TS.Expression[];
}

/**
 * Matches `(_a = x) == null` or `(_a = x) === null || _a === void 0` at the start of some terms, with or without `_a`.
 * Among terms joined by `&&` it matches their opposites.
 */
export function leadingAbsenceTest(terms: readonly TS.Expression[], joint: '&&' | '||'): AbsenceTest | undefined {
  const [first, second] = terms;
  const loose = joint === '||' ? '==' : '!=';
  const loosely = first && comparedWith(first, loose, /^null$/);
  const tested = loosely ?? (first && comparedWith(first, `${loose}=`, /^null$/));
  if (!tested) return undefined;

  const [target, subject = tested] = operands(tested, '=') ?? [];
  const temporary = target?.getText();
  if (loosely) return { subject, temporary, rest: terms.slice(1) };
  const again = second && comparedWith(second, `${loose}=`, /^(void 0|undefined)$/);
  return again?.getText() === (temporary ?? subject.getText())
    ? { subject, temporary, rest: terms.slice(2) }
    : undefined;
}
