/** Writes TypeScript source, escaping the names and paths that come from a user's file. */
import { IndentationText, Project, QuoteKind, type SourceFile, ts } from 'ts-morph';

export function newFile(imports: Readonly<Record<string, readonly string[]>>): SourceFile {
  const manipulationSettings = { quoteKind: QuoteKind.Single, indentationText: IndentationText.TwoSpaces };
  const project = new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true, manipulationSettings });
  const file = project.createSourceFile('new.ts');
  file.addImportDeclarations(
    Object.entries(imports).map(([moduleSpecifier, names]) => ({ moduleSpecifier, namedImports: names.toSorted() })),
  );
  return file;
}

function quoted(text: string): string {
  const node = ts.setEmitFlags(ts.factory.createStringLiteral(text, true), ts.EmitFlags.NoAsciiEscaping);
  return ts
    .createPrinter()
    .printNode(ts.EmitHint.Expression, node, ts.createSourceFile('', '', ts.ScriptTarget.Latest));
}

const isPlain = (name: string): boolean => /^[a-z_$][\w$]*$/i.test(name);

function key(name: string): string {
  // Only as a computed key does `__proto__` not set the object's prototype.
  if (name === '__proto__') return `[${quoted(name)}]`;
  return isPlain(name) ? name : quoted(name);
}

export function member(object: string, name: string): string {
  return isPlain(name) ? `${object}.${name}` : `${object}[${quoted(name)}]`;
}

export function literal(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Date) return `new Date(${quoted(value.toISOString().slice(0, 10))})`;
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  const entries = value instanceof Map ? [...(value as Map<string, unknown>)] : Object.entries(value);
  return `{ ${entries.map(([name, entry]) => `${key(name)}: ${literal(entry)}`).join(', ')} }`;
}
