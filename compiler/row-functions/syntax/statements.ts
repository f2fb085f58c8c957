import type { ts as TS } from 'ts-morph';
import { fixedName, lowerExpression } from './expressions.js';
import { parseFunction, spanOf, typescript, unsupported } from './parser.js';
import { isCounter } from './transpiled.js';
import { member, type Scope, type Tree } from './tree.js';

type Binding = TS.ParameterDeclaration | TS.VariableDeclaration | TS.BindingElement;

function withDefault(value: Tree, fallback: TS.Expression | undefined, scope: Scope): Tree {
  if (!fallback) return value;
  const span = spanOf(fallback);
  const right: Tree = { kind: 'literal', value: undefined, span };
  const test: Tree = { kind: 'binary', operator: '===', left: value, right, span };
  return { kind: 'choice', test, yes: lowerExpression(fallback, scope), no: value, span };
}

function partOf(whole: Tree, element: TS.BindingElement, index: number): Tree {
  const span = spanOf(element);
  if (element.dotDotDotToken) return unsupported(element);
  if (typescript().isArrayBindingPattern(element.parent)) {
    return member({ kind: 'unpacked', operand: whole, span }, index, span);
  }
  const key = fixedName(element.propertyName ?? element.name);
  return key === undefined ? unsupported(element) : member(whole, key, span);
}

function bind({ name }: Binding, value: Tree, scope: Scope): Scope {
  const ts = typescript();
  if (ts.isIdentifier(name)) return new Map(scope).set(name.text, value);
  return [...name.elements].reduce((bound, element, index) => {
    if (ts.isOmittedExpression(element)) return bound;
    return bind(element, withDefault(partOf(value, element, index), element.initializer, bound), bound);
  }, scope);
}

function declare(scope: Scope, declaration: TS.VariableDeclaration): Scope {
  const { name, initializer } = declaration;
  if (initializer) return bind(declaration, lowerExpression(initializer, scope), scope);
  return new Map(scope).set(name.getText(), {
    ...unsupported(declaration, 'A variable without a value'),
    temporary: true,
  });
}

/** A `var` in an inner block outlives it, so one that reuses a name is an assignment in disguise. */
function overwrites({ declarationList, parent }: TS.VariableStatement, scope: Scope): boolean {
  const ts = typescript();
  if (declarationList.flags & ts.NodeFlags.BlockScoped) return false;
  if (ts.isBlock(parent) && ts.isFunctionLike(parent.parent)) return false;
  return declarationList.declarations.some(({ name }) => !ts.isIdentifier(name) || scope.has(name.text));
}

/** `after` gives the result when the statements end without returning. */
function lowerStatements(statements: readonly TS.Statement[], scope: Scope, after: () => Tree): Tree {
  const ts = typescript();
  const [first, ...others] = statements;
  if (!first) return after();
  let lowered: Tree | undefined;
  const rest = (): Tree => (lowered ??= lowerStatements(others, scope, after));
  const span = spanOf(first);

  if (ts.isReturnStatement(first)) {
    return first.expression ? lowerExpression(first.expression, scope) : { kind: 'literal', value: undefined, span };
  }
  if (ts.isVariableStatement(first)) {
    if (overwrites(first, scope)) return unsupported(first, 'An assignment');
    return lowerStatements(others, first.declarationList.declarations.reduce(declare, scope), after);
  }
  if (ts.isIfStatement(first)) {
    const yes = lowerStatements([first.thenStatement], scope, rest);
    const no = first.elseStatement ? lowerStatements([first.elseStatement], scope, rest) : rest();
    return { kind: 'choice', test: lowerExpression(first.expression, scope), yes, no, span };
  }
  if (ts.isBlock(first)) return lowerStatements(first.statements, scope, rest);
  const inert =
    ts.isExpressionStatement(first) && (isCounter(first.expression) || ts.isStringLiteral(first.expression));
  return inert || ts.isEmptyStatement(first) ? rest() : unsupported(first);
}

/** The one expression that a function's text comes down to. */
export function lowerFunction(source: string): Tree {
  const ts = typescript();
  const node = parseFunction(source);
  if (!node?.body) {
    const fix = 'Write the function out, as in (row) => row.plays > 1.';
    return { kind: 'unsupported', what: 'A built-in or bound function', fix, span: { text: '', offset: 0 } };
  }
  if (node.asteriskToken ?? node.modifiers?.length) return unsupported(node, 'An async function or a generator');

  const scope = node.parameters.reduce<Scope>((bound, parameter, index) => {
    const kind = parameter.dotDotDotToken ? undefined : (['row', 'argument'] as const)[index];
    const value = kind ? { kind, span: spanOf(parameter) } : unsupported(parameter, 'A third or rest parameter');
    return bind(parameter, withDefault(value, parameter.initializer, bound), bound);
  }, new Map());
  if (!ts.isBlock(node.body)) return lowerExpression(node.body, scope);
  return lowerStatements(node.body.statements, scope, () => ({
    kind: 'literal',
    value: undefined,
    span: spanOf(node),
  }));
}
