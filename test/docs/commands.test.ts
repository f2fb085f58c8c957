import { expect, test } from '@jest/globals';
import { commandLinesOf, manual, pageOf } from './pages.js';
import { loadVerbs } from './verbs.js';

const pages = manual();
const verbs = await loadVerbs();
const flagsOf = ({ options }) => options.flatMap(({ short, long }) => [short, long].filter(Boolean));

/** recloom where a shell takes it for the command, and its words up to the next operator, comment or substitution. */
const CALL = /(?:^|[|;&(]|\bnpx|\b[A-Z_]+=\S+|\bnode)\s*(?:recloom|\S*\/cli\/main\.js) +([^|;&()<>#]+)/g;

function callsIn(line) {
  return [...line.replace(/'[^']*'/g, 'TEXT').matchAll(CALL)].map(([, words]) => words.trim().split(/\s+/));
}

function mistakesIn(line, place) {
  return callsIn(line).flatMap(([verb, ...words]) => {
    if (/^(--help|--version|help|[A-Z]+)$/.test(verb)) return [];
    if (!verbs.has(verb)) return [`${place}: there is no verb ${verb}`];
    const known = [...flagsOf(verbs.get(verb)), '--help'];
    const flags = words.flatMap((word) => /^\[?(--?[a-z][\w-]*)/.exec(word)?.[1] ?? []);
    return flags.filter((flag) => !known.includes(flag)).map((flag) => `${place}: ${verb} has no ${flag}`);
  });
}

const mistakesOn = (page) => commandLinesOf(page).flatMap(([text, place]) => mistakesIn(text, place));

function helpOf(command) {
  let text = '';
  command.configureOutput({ writeOut: (part) => (text += part) }).outputHelp();
  return text;
}

test('every command in the manual has a verb and flags that exist', () => {
  expect(pages.flatMap(mistakesOn)).toEqual([]);
});

test('the check finds a wrong verb or flag, wherever the command stands', () => {
  const script = [
    "recloom run a.ts --set 'b=--c' --json | grep -v x # --fine",
    'npx recloom rnu a.ts',
    'A=1 recloom run a.ts \\\n  --out job',
    'cd x && cp "$(recloom report --closed)" -t y',
  ].join('\n');
  expect(mistakesOn(pageOf('x.md', `\`\`\`sh\n${script}\n\`\`\`\nSee \`recloom logs -f\`.`))).toEqual([
    'x.md:3: there is no verb rnu',
    'x.md:4: run has no --out',
    'x.md:6: report has no --closed',
    'x.md:8: logs has no -f',
  ]);
});

test.each([...verbs])('cli.md has every flag of %s', (name, command) => {
  const sections = pages.find((page) => page.name === 'docs/cli.md').text.split(/^(?=##+ )/m);
  const sectionOf = (title) => sections.find((section) => section.replace(/^#+ /, '').startsWith(`${title}\n`));
  const text = [name, ...(['init', 'inspect'].includes(name) ? ['Reading flags'] : [])].map(sectionOf).join();
  expect(text).toContain(`recloom ${name}`);
  expect(text.match(/(?<=`)--?[a-z][\w-]*/g)).toEqual(expect.arrayContaining(flagsOf(command)));
});

test.each([...verbs])('the help of %s has an example that holds', (name, command) => {
  const examples = (helpOf(command).split(/^Examples?:$/m)[1] ?? '').split('\n');
  expect(examples.flatMap(callsIn).map(([verb]) => verb)).toContain(name);
  expect(examples.flatMap((line) => mistakesIn(line, name))).toEqual([]);
});
