import type { ts as TS } from 'ts-morph';
import { spanOf, typescript, unsupported } from './parser.js';
import { bare, leadingAbsenceTest, termsOf, type AbsenceTest } from './transpiled.js';
import { ifAbsent, member, nullTest, type Scope, type Shape, type Span, type Tree } from './tree.js';

type Link = TS.PropertyAccessExpression | TS.ElementAccessExpression | TS.CallExpression;

const KEYWORDS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
]);

function isLink(node: TS.Node): node is Link {
  const ts = typescript();
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node) || ts.isCallExpression(node);
}

function lowerLink(link: Link, object: Tree, scope: Scope): Tree {
  const ts = typescript();
  const span = spanOf(link);
  if (ts.isPropertyAccessExpression(link)) return member(object, link.name.text, span);
  if (ts.isCallExpression(link)) return { kind: 'call', callee: object, inputs: lowerAll(link.arguments, scope), span };
  return { kind: 'member', object, key: lowerExpression(link.argumentExpression, scope), span };
}

/** `rest` adds the links further right, all of which a `?.` skips. */
function lowerChain(node: TS.Expression, scope: Scope, rest: (object: Tree) => Tree): Tree {
  if (!isLink(node)) return rest(lowerExpression(node, scope));
  return lowerChain(node.expression, scope, (object) => {
    const whole = rest(lowerLink(node, object, scope));
    const { span } = whole;
    return node.questionDotToken ? ifAbsent(object, { kind: 'literal', value: undefined, span }, whole, span) : whole;
  });
}

/** The subject of a test for absence, and the scope in which the test's temporary stands for it. */
function lowerSubject({ subject, temporary }: AbsenceTest, scope: Scope): [Tree, Scope] {
  const tree = lowerExpression(subject, scope);
  if (temporary === undefined) return [tree, scope];
  if (scope.has(temporary) && !scope.get(temporary)?.temporary) return [unsupported(subject, 'An assignment'), scope];
  return [tree, new Map(scope).set(temporary, { ...tree, temporary: true })];
}

function lowerConditional(node: TS.ConditionalExpression, scope: Scope, span: Span): Tree {
  const { condition, whenTrue, whenFalse } = node;

  /** Undefined unless every term tests for absence. */
  function byAbsence(terms: readonly TS.Expression[], joint: '&&' | '||', outer: Scope): Tree | undefined {
    const [absent, present] = joint === '||' ? [whenTrue, whenFalse] : [whenFalse, whenTrue];
    if (terms.length === 0) return lowerExpression(present, outer);
    const absence = leadingAbsenceTest(terms, joint);
    // Babel chains tests for `a?.b?.c`. A chain that the user wrote reads better as it stands.
    if (!absence || (absence.rest.length > 0 && !typescript().isVoidExpression(bare(absent)))) return undefined;
    const [subject, inner] = lowerSubject(absence, outer);
    const otherwise = byAbsence(absence.rest, joint, inner);
    return otherwise && ifAbsent(subject, lowerExpression(absent, inner), otherwise, span);
  }

  const lower = (part: TS.Expression): Tree => lowerExpression(part, scope);
  return (
    byAbsence(termsOf(condition, '||'), '||', scope) ??
    byAbsence(termsOf(condition, '&&'), '&&', scope) ?? {
      kind: 'choice',
      test: lower(condition),
      yes: lower(whenTrue),
      no: lower(whenFalse),
      span,
    }
  );
}

/** Where only truthiness counts, Babel writes `?.` as terms of the `&&` around it. */
function lowerTerms(terms: readonly TS.Expression[], joint: '&&' | '||', scope: Scope): Tree[] {
  const lowered: Tree[] = [];
  let [rest, inner] = [terms, scope];
  while (rest[0]) {
    const absence = leadingAbsenceTest(rest, joint);
    if (absence) {
      const [subject, next] = lowerSubject(absence, inner);
      lowered.push(nullTest(subject, joint === '||' ? '==' : '!=', subject.span));
      inner = next;
    } else {
      lowered.push(lowerExpression(rest[0], inner));
    }
    rest = absence?.rest ?? rest.slice(1);
  }
  return lowered;
}

/** `a ?? b` names `a` twice, so each term grouped from the left doubles the work. A longer chain is regrouped. */
const MAX_FALLBACKS_AS_WRITTEN = 16;

function lowerFallbacks(node: TS.BinaryExpression, scope: Scope): Tree {
  const span = spanOf(node);
  const terms = termsOf(node, '??');
  if (terms.length > MAX_FALLBACKS_AS_WRITTEN) {
    const either = (no: Tree, yes: Tree): Tree => ({ kind: 'choice', test: nullTest(yes, '!=', span), yes, no, span });
    return lowerAll(terms, scope).reduceRight(either);
  }
  const left = lowerExpression(node.left, scope);
  return ifAbsent(left, lowerExpression(node.right, scope), left, span);
}

function isAssignment(node: TS.BinaryExpression): boolean {
  return /^[^=!<>]*=$/.test(node.operatorToken.getText());
}

function computesBothSides(node: TS.Expression): node is TS.BinaryExpression {
  if (!typescript().isBinaryExpression(node) || isAssignment(node)) return false;
  return !['&&', '||', '??'].includes(node.operatorToken.getText());
}

/** `a + b - c`, in a loop, since each term nests one level deeper. */
function lowerOperations(node: TS.BinaryExpression, scope: Scope): Tree {
  const operations: TS.BinaryExpression[] = [];
  let first: TS.Expression = node;
  for (; computesBothSides(first); first = bare(first.left)) operations.push(first);
  return operations.reduceRight<Tree>(
    (left, each) => {
      const right = lowerExpression(each.right, scope);
      return { kind: 'binary', operator: each.operatorToken.getText(), left, right, span: spanOf(each) };
    },
    lowerExpression(first, scope),
  );
}

function lowerBinary(node: TS.BinaryExpression, scope: Scope): Tree {
  const span = spanOf(node);
  const operator = node.operatorToken.getText();
  if (isAssignment(node)) return unsupported(node, 'An assignment');
  if (operator === '&&' || operator === '||') {
    const terms = lowerTerms(termsOf(node, operator), operator, scope);
    return terms.reduce((left, right) => ({ kind: 'binary', operator, left, right, span }));
  }
  return operator === '??' ? lowerFallbacks(node, scope) : lowerOperations(node, scope);
}

/** The name of a property, unless it is computed. */
export function fixedName(name: TS.Node): string | undefined {
  const ts = typescript();
  return ts.isIdentifier(name) || ts.isStringLiteral(name) || ts.isNumericLiteral(name) ? name.text : undefined;
}

function lowerObject(node: TS.ObjectLiteralExpression, scope: Scope): Tree {
  const ts = typescript();
  const fields = node.properties.map((property): [string, Tree] => {
    if (ts.isShorthandPropertyAssignment(property)) return [property.name.text, lowerExpression(property.name, scope)];
    if (ts.isSpreadAssignment(property)) {
      return ['', unsupported(property, 'A spread', 'Name only the new columns: derive keeps the others.')];
    }
    const name = fixedName(property.name);
    if (name === undefined || !ts.isPropertyAssignment(property)) return ['', unsupported(property)];
    return [name, lowerExpression(property.initializer, scope)];
  });
  return { kind: 'object', fields, span: spanOf(node) };
}

function lowerAll(nodes: readonly TS.Expression[], scope: Scope): Tree[] {
  return nodes.map((node) => lowerExpression(node, scope));
}

function shapeOf(node: TS.Expression, scope: Scope): Shape | undefined {
  const ts = typescript();
  if (ts.isIdentifier(node)) return { kind: 'outside', name: node.text };
  if (ts.isStringLiteralLike(node)) return { kind: 'literal', value: node.text };
  if (ts.isNumericLiteral(node)) return { kind: 'literal', value: Number(node.text) };
  if (ts.isBigIntLiteral(node)) return { kind: 'literal', value: BigInt(node.text.slice(0, -1)) };
  if (KEYWORDS.has(node.getText())) return { kind: 'literal', value: KEYWORDS.get(node.getText()) };
  if (ts.isVoidExpression(node)) return { kind: 'literal', value: undefined };
  if (ts.isArrayLiteralExpression(node)) return { kind: 'array', items: lowerAll(node.elements, scope) };
  if (ts.isPrefixUnaryExpression(node)) {
    const operator = ts.tokenToString(node.operator) ?? '';
    return { kind: 'unary', operator, operand: lowerExpression(node.operand, scope) };
  }
  if (ts.isNewExpression(node)) {
    const inputs = lowerAll(node.arguments ?? [], scope);
    return { kind: 'new', callee: lowerExpression(node.expression, scope), inputs };
  }
  if (ts.isTemplateExpression(node)) {
    const text = (part: TS.LiteralLikeNode): Tree => ({ kind: 'literal', value: part.text, span: spanOf(part) });
    const rest = node.templateSpans.flatMap((part) => [lowerExpression(part.expression, scope), text(part.literal)]);
    return { kind: 'template', items: [text(node.head), ...rest] };
  }
  return undefined;
}

export function lowerExpression(wrapped: TS.Expression, scope: Scope): Tree {
  const ts = typescript();
  const node = bare(wrapped);
  const local = ts.isIdentifier(node) ? scope.get(node.text) : undefined;
  if (local) return local;
  if (isLink(node)) return lowerChain(node, scope, (whole) => whole);
  if (ts.isConditionalExpression(node)) return lowerConditional(node, scope, spanOf(node));
  if (ts.isBinaryExpression(node)) return lowerBinary(node, scope);
  if (ts.isObjectLiteralExpression(node)) return lowerObject(node, scope);
  if (ts.isRegularExpressionLiteral(node)) return unsupported(node, 'A regular expression');
  if (ts.isFunctionLike(node)) return unsupported(node, 'A function inside a row function');
  const shape = shapeOf(node, scope);
  return shape ? { ...shape, span: spanOf(node) } : unsupported(node);
}
