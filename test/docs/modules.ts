/**
 * Makes a module of each `ts` block.
 *
 * - A block with an import is a whole file, and gets nothing. If it begins with `// name.ts`, others can import it.
 * - A block without is a fragment. It gets recloom's exports, the prelude, and the names of its page's earlier blocks.
 */
import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { packagePath } from '../../shared/package-path.js';

const parse = (code) => ts.createSourceFile('block.ts', code, ts.ScriptTarget.Latest);

/** The names that a top-level statement declares, imports or passes on. */
function namesIn(node) {
  if (node.name) return ts.isIdentifier(node.name) ? [node.name.text] : namesIn(node.name);
  const holder = node.declarationList ?? node.importClause ?? node.namedBindings ?? node.exportClause;
  return (holder ? [holder] : (node.statements ?? node.declarations ?? node.elements ?? [])).flatMap(namesIn);
}

function importsFrom(file, specifier) {
  const { statements } = parse(readFileSync(packagePath(file), 'utf8'));
  const names = statements.filter((statement) => !ts.isImportDeclaration(statement)).flatMap(namesIn);
  const wholeModules = statements.filter((statement) => ts.isExportDeclaration(statement) && !statement.exportClause);
  return [
    ...names.map((name) => [name, `import { ${name} } from '${specifier}';`]),
    ...wholeModules.flatMap(({ moduleSpecifier }) => importsFrom(moduleSpecifier.text.replace(/js$/, 'ts'), specifier)),
  ];
}

function modulesOfPage({ name: page, blocks }, given) {
  const known = new Map(given);
  return blocks
    .filter(({ language }) => language === 'ts')
    .map(({ code, line }) => {
      const source = parse(code);
      const own = namesIn(source);
      const stem = /^\/\/ ([\w.-]+)\.ts\n/.exec(code)?.[1] ?? `${page.replace(/\W/g, '-')}-${line}`;
      const taken = source.statements.some(ts.isImportDeclaration) ? [] : [...known];
      const imports = taken.flatMap(([name, statement]) => (own.includes(name) ? [] : [statement]));
      for (const name of own) known.set(name, `import { $${name} as ${name} } from './${stem}.js';`);
      // What is added follows the code, which so stays on the page's own lines.
      const added = [...imports, `export { ${own.map((name) => `${name} as $${name}`).join(', ')} };`];
      const shown = '\n'.repeat(line - 1) + code;
      return { page, file: packagePath('test/docs', `${stem}.ts`), shown, text: `${shown};${added.join(' ')}` };
    });
}

export function modulesOf(pages) {
  const given = [
    ...importsFrom('index.ts', 'recloom'),
    ...importsFrom('testing.ts', 'recloom/testing'),
    ...importsFrom('test/docs/prelude.ts', './prelude.js'),
  ];
  return pages.flatMap((page) => modulesOfPage(page, given));
}
