/** Checks the examples in one program. `recloom` is the built package, so only its entry points can be reached. */
import { basename } from 'node:path';
import ts from 'typescript';
import { packagePath } from '../../shared/package-path.js';
import { modulesOf } from './modules.js';

const OPTIONS = {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.NodeNext,
  lib: ['lib.es2023.d.ts'],
  types: ['node'],
  typeRoots: [packagePath('node_modules/@types')],
  strict: true,
  noUncheckedIndexedAccess: true,
  skipLibCheck: true,
  noEmit: true,
};

const PROMISES_AN_ERROR = /\/\/ type error/i;

/** "Cannot find name" is never the error that a page means to show. */
const UNKNOWN_NAME = [2304, 2552];

function programOf(modules) {
  const texts = new Map(modules.map(({ file, text }) => [file, text]));
  const host = ts.createCompilerHost(OPTIONS);
  host.fileExists = (file) => texts.has(file) || ts.sys.fileExists(file);
  host.readFile = (file) => texts.get(file) ?? ts.sys.readFile(file);
  return ts.createProgram([packagePath('test/docs/prelude.ts'), ...texts.keys()], OPTIONS, host);
}

function nodesOfTypeAny(node, checker) {
  const found = [];
  ts.forEachChild(node, (child) => void found.push(...nodesOfTypeAny(child, checker)));
  if (found.length > 0) return found;
  const isValue = ts.isIdentifier(node) || ts.isCallExpression(node) || ts.isElementAccessExpression(node);
  // The `const` of `as const` has no type.
  if (ts.isConstTypeReference(node.parent ?? node) || !(isValue || ts.isTypeNode(node))) return [];
  return checker.getTypeAtLocation(node).flags & ts.TypeFlags.Any ? [node] : [];
}

function problemsIn(program, { page, file, shown }) {
  const source = program.getSourceFile(file);
  const lineAt = (position) => source.getLineAndCharacterOfPosition(position).line;
  const errors = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
  const untyped = source.statements
    .filter((statement) => statement.pos < shown.length && !ts.isImportDeclaration(statement))
    .flatMap((statement) => nodesOfTypeAny(statement, program.getTypeChecker()));

  return source.text.split('\n').flatMap((text, line) => {
    const here = errors.filter(({ start }) => lineAt(start) === line);
    const any = untyped.find((node) => lineAt(node.getStart()) === line);
    const problem = (message) => [`${page}:${line + 1}: ${message}`];
    if (text.includes('@ts-')) return problem('No check may be turned off.');
    if (PROMISES_AN_ERROR.test(text)) {
      return here.some(({ code }) => !UNKNOWN_NAME.includes(code)) ? [] : problem('This is no type error.');
    }
    if (here.length > 0) return problem(ts.flattenDiagnosticMessageText(here[0].messageText, '\n'));
    return any ? problem(`${any.getText()} is of type any.`) : [];
  });
}

/** Each problem as `page:line: message`. */
export function typeProblems(pages) {
  const prelude = { page: 'test/docs/prelude.ts', file: packagePath('test/docs/prelude.ts'), shown: '' };
  const modules = modulesOf(pages);
  const twice = modules.filter(({ file }, index) => modules.findIndex((other) => other.file === file) < index);
  if (twice.length > 0) return twice.map(({ page, file }) => `${page}: Another block is ${basename(file)} too.`);
  const program = programOf(modules);
  return [prelude, ...modules].flatMap((module) => problemsIn(program, module));
}
