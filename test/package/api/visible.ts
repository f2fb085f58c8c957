import ts from 'typescript';

const nameOf = (statement) => (statement.declarationList?.declarations[0] ?? statement).name?.text;
const isExported = ({ modifiers = [] }) => modifiers.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword);

function descendants(node, found = []) {
  ts.forEachChild(node, (child) => void descendants(child, found).push(child));
  return found;
}

/** Users can reach neither a member under a private symbol, nor the constructor of a class that is only a type. */
function withoutHiddenMembers(code, values) {
  const isHidden = (node) =>
    ts.isConstructorDeclaration(node)
      ? !values.includes(nameOf(node.parent))
      : node.name && ts.isComputedPropertyName(node.name) && ts.isIdentifier(node.name.expression);
  const hidden = descendants(ts.createSourceFile('', code, ts.ScriptTarget.Latest, true)).filter(isHidden);
  const outermost = hidden.filter((node) => !ts.findAncestor(node.parent, isHidden));
  return outermost.reduceRight((text, { pos, end }) => text.slice(0, pos) + text.slice(end), code);
}

/** The declarations without their hidden members, and without the types that only those lead to. */
export function visiblePart(code, values) {
  const { statements } = ts.createSourceFile('', withoutHiddenMembers(code, values), ts.ScriptTarget.Latest, true);
  const reached = new Set(statements.filter((statement) => isExported(statement) || ts.isModuleDeclaration(statement)));
  for (const statement of reached) {
    const mentioned = descendants(statement).filter(ts.isIdentifier);
    for (const other of statements) if (mentioned.some(({ text }) => text === nameOf(other))) reached.add(other);
  }
  return statements.flatMap((statement) => (reached.has(statement) ? `${statement.getText()}\n` : [])).join('\n');
}
