import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { packagePath } from '../../shared/package-path.js';
import { commandLinesOf, manual, pageOf } from './pages.js';

const read = (name) => readFileSync(packagePath(name), 'utf8');
const pages = manual();
const guide = pages.find(({ name }) => name === 'CONTRIBUTING.md');

const targets = [...read('Makefile').matchAll(/^([a-z][a-z -]*):/gm)].flatMap(([, names]) => names.split(' '));
const scripts = Object.keys(JSON.parse(read('package.json')).scripts);

const MAKE_TARGET = /(?<=(?:^|[;&] )\s*make )[a-z-]+/g;
const NPM_SCRIPT = /(?<=\bnpm run )[a-z-]+/g;
const PATH = /(?<=^|\s)[\w.-]+\/\S*/g;

function unknown(page, pattern, isKnown) {
  return commandLinesOf(page).flatMap(([text, place]) =>
    (text.match(pattern) ?? []).filter((word) => !isKnown(word)).map((word) => `${place}: ${word}`),
  );
}

const unknownTargets = (page) => unknown(page, MAKE_TARGET, (name) => targets.includes(name));
const unknownScripts = (page) => unknown(page, NPM_SCRIPT, (name) => scripts.includes(name));

/** A path is checked up to its first placeholder, which is a star or in capitals. jest takes the start of a name. */
function isInRepository(word) {
  if (/^(\.\.|\.venv|node_modules|dist)\//.test(word)) return true;
  const path = word.replace(/\/[^/]*[A-Z*].*/, '');
  return ['', '.test.ts', '.faults.test.ts'].some((ending) => existsSync(packagePath(path + ending)));
}

test('every make target in the manual exists', () => {
  expect(pages.flatMap(unknownTargets)).toEqual([]);
});

test("the guide's npm scripts and paths exist", () => {
  expect([...unknownScripts(guide), ...unknown(guide, PATH, isInRepository)]).toEqual([]);
});

test("the guide's exercise starts from code that is there", () => {
  const [, file, code] = /In `(.*?)`, replace `(.*?)`/.exec(guide.text);
  expect(read(file)).toContain(code);
});

test('the checks find a wrong target, script and path', () => {
  const script = 'make check && make chek\nnpm run jets -- test/gone test/docs/links docs/NAME.md gone/NAME.md';
  const page = pageOf('x.md', `\`\`\`sh\n${script}\n\`\`\`\nSee \`make tests\` and \`dsl/gone.ts\`.`);
  expect(unknownTargets(page)).toEqual(['x.md:2: chek', 'x.md:5: tests']);
  expect(unknownScripts(page)).toEqual(['x.md:3: jets']);
  expect(unknown(page, PATH, isInRepository)).toEqual([
    'x.md:3: test/gone',
    'x.md:3: gone/NAME.md',
    'x.md:5: dsl/gone.ts',
  ]);
});
