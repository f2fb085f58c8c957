/** A piece of the function's text, for messages. */
export interface Span {
  readonly text: string;
  /** Lines after the function's first. */
  readonly offset: number;
}

export type Shape =
  | { readonly kind: 'literal'; readonly value: string | number | bigint | boolean | null | undefined }
  | { readonly kind: 'row' | 'argument' }
  | { readonly kind: 'outside'; readonly name: string }
  | { readonly kind: 'member'; readonly object: Tree; readonly key: Tree }
  | { readonly kind: 'unpacked'; readonly operand: Tree }
  | { readonly kind: 'call' | 'new'; readonly callee: Tree; readonly inputs: readonly Tree[] }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Tree }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Tree; readonly right: Tree }
  | { readonly kind: 'choice'; readonly test: Tree; readonly yes: Tree; readonly no: Tree }
  | { readonly kind: 'template' | 'array'; readonly items: readonly Tree[] }
  | { readonly kind: 'object'; readonly fields: readonly (readonly [string, Tree])[] }
  | { readonly kind: 'unsupported'; readonly what: string; readonly fix?: string };

/**
 * A row function as one pure expression. Variables, statements, destructuring, `?.`, `??` and whatever a transpiler
 * added are gone, so every spelling of a function gives the same tree.
 */
export type Tree = Shape & { readonly span: Span };

/** What each local name stands for. Only a temporary, which is declared without a value, may be assigned. */
export type Scope = ReadonlyMap<string, Tree & { readonly temporary?: boolean }>;

export function member(object: Tree, key: string | number, span: Span): Tree {
  return { kind: 'member', object, key: { kind: 'literal', value: key, span }, span };
}

export function nullTest(subject: Tree, operator: '==' | '!=', span: Span): Tree {
  return { kind: 'binary', operator, left: subject, right: { kind: 'literal', value: null, span }, span };
}

export function isLogical(tree: Tree): tree is Tree & { readonly kind: 'binary'; readonly operator: '&&' | '||' } {
  return tree.kind === 'binary' && (tree.operator === '&&' || tree.operator === '||');
}

function isVoid(tree: Tree): boolean {
  return tree.kind === 'literal' && tree.value === undefined;
}

/** `subject == null ? yes : no` */
export function ifAbsent(subject: Tree, yes: Tree, no: Tree, span: Span): Tree {
  // Some transpilers group `a?.b?.c` from the left and some from the right.
  if (isVoid(yes) && subject.kind === 'choice' && isVoid(subject.yes)) {
    return { ...subject, no: ifAbsent(subject.no, yes, no, span), span };
  }
  return { kind: 'choice', test: nullTest(subject, '==', span), yes, no, span };
}
