import { beforeAll, describe, expect, test } from '@jest/globals';
import { manual, pageOf } from './pages.js';
import { typeProblems } from './type-check.js';

const LANGUAGES = ['ts', 'sh', 'text', 'json', 'python', 'sql', 'yaml'];

/** Pages that must fail: their blocks, and the one problem. A first block's code is on line 2. */
const FAULTY = {
  'a wrong option': [['const a = 1;\nals({ rnak: 8 });'], /:3: .*'rnak' does not exist/],
  'bad syntax': [['const = 1;'], /:2: /],
  'an index that may be missing': [['[1, 2][0].toFixed();'], /:2: .*possibly 'undefined'/],
  'a whole file that lacks an import': [["import { als } from 'recloom';\nfit;"], /:3: Cannot find name 'fit'/],
  'a path into the package': [["import * as node from 'recloom/dist/dsl/nodes.js';"], /:2: Cannot find module/],
  'a name from a later block': [['later;', 'const later = 1;'], /:2: Cannot find name 'later'/],
  "an earlier block's type": [['const split = 1;', 'split.train;'], /:6: .*'train' does not exist on type '1'/],
  'a written any': [['const a = 1 as any;'], /:2: a is of type any/],
  'an inferred any': [["console.log(JSON.parse('1'));"], /:2: JSON\.parse\('1'\) is of type any/],
  'a silenced error': [['// @ts-ignore\nconst a: string = 1;'], /:2: No check may be turned off/],
  'a promised error that is none': [['als({ rank: 8 }); // Type error'], /:2: This is no type error/],
  'a promised error that is a slip': [['alls({ rank: 8 }); // Type error'], /:2: This is no type error/],
};

const pages = manual();
let problems;
const problemsOf = (name) => problems.filter((problem) => problem.startsWith(`${name}:`));

beforeAll(() => {
  const faulty = Object.entries(FAULTY).map(([name, [blocks]]) =>
    pageOf(name, blocks.map((code) => `\`\`\`ts\n${code}\n\`\`\`\n`).join('\n')),
  );
  problems = typeProblems([...pages, ...faulty]);
});

test('every example type-checks', () => {
  expect(problems.filter((problem) => !(problem.split(':')[0] in FAULTY))).toEqual([]);
});

test('no block escapes the check, by its language or by its fence', () => {
  for (const { name, blocks, tokens } of pages) {
    const unknown = blocks.filter(({ language }) => !LANGUAGES.includes(language));
    expect(unknown.map(({ line, language }) => `${name}:${line - 1}: '${language}'`)).toEqual([]);
    expect([name, blocks.length]).toEqual([name, tokens('code').length]);
  }
});

describe('the check finds', () => {
  test.each(Object.keys(FAULTY))('%s', (name) => {
    expect(problemsOf(name)).toEqual([expect.stringMatching(FAULTY[name][1])]);
  });
});
