import { createRequire } from 'node:module';
import type * as TsMorph from 'ts-morph';
import type { Span, Tree } from './tree.js';

type Node = TsMorph.ts.Node;

let library: typeof TsMorph | undefined;
let project: TsMorph.Project | undefined;

/** Loading takes a third of a second, which a pipeline without row functions should not pay. */
function tsMorph(): typeof TsMorph {
  return (library ??= createRequire(import.meta.url)('ts-morph') as typeof TsMorph);
}

export function typescript(): typeof TsMorph.ts {
  return tsMorph().ts;
}

function parseExpression(text: string): Node | undefined {
  project ??= new (tsMorph().Project)({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
  const file = project.createSourceFile('row-function.js', `(${text}\n)`, { overwrite: true }).compilerNode;
  const [statement] = file.statements;
  const ts = typescript();
  if (!statement || !ts.isExpressionStatement(statement)) return undefined;
  return ts.isParenthesizedExpression(statement.expression) ? statement.expression.expression : undefined;
}

export type FunctionNode = TsMorph.ts.ArrowFunction | TsMorph.ts.FunctionExpression | TsMorph.ts.MethodDeclaration;

export function parseFunction(source: string): FunctionNode | undefined {
  const ts = typescript();
  if (/\{\s*\[native code\]\s*\}$/.test(source)) return undefined;
  const node = parseExpression(source);
  if (node && (ts.isArrowFunction(node) || ts.isFunctionExpression(node))) return node;

  // A method's text is only valid inside an object.
  const holder = parseExpression(`{${source}}`);
  const method = holder && ts.isObjectLiteralExpression(holder) ? holder.properties[0] : undefined;
  return method && ts.isMethodDeclaration(method) ? method : undefined;
}

export function spanOf(node: Node): Span {
  return { text: node.getText(), offset: node.getSourceFile().getLineAndCharacterOfPosition(node.getStart()).line };
}

export function unsupported(node: Node, what?: string, fix?: string): Tree {
  const span = spanOf(node);
  const [firstLine] = span.text.split('\n');
  return { kind: 'unsupported', what: what ?? `\`${firstLine ?? ''}\``, fix, span };
}
