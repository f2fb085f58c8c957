/** The commonest mistakes, each as an editor shows it: what is marked, and the text. */
import { beforeAll, expect, test } from '@jest/globals';
import ts from 'typescript';
import { packagePath } from '../../shared/package-path.js';

const STUDY = `
import { als, csv, evaluate, gridSearch, pipeline, popularity, run, splitPerUser } from 'recloom';

const table = csv('plays.csv', { who: 'string', artist: 'string', plays: 'int' }, { separator: ';' });
const plays = table.filter((row) => row.plays > 1).interactions({ user: 'who', item: 'artist' });
const split = splitPerUser(plays, { validation: 0.1, test: 0.1 });
const model = als({ feedback: 'implicit', rank: 8 });
const search = gridSearch(model, { split, grid: { reg: [0.1, 1] }, select: 'ndcg@10' });
const test = evaluate({ als: search.best, popular: popularity() }, { split, metrics: ['recall@10'] });
const { results } = await run(pipeline('music', { search, test }));
console.log(results.search.best.params.rank, results.test.models.als.params.reg);
`;

/** The right text, the wrong one, and what the error must mark. */
const MISTAKES = {
  "a model's option": ['rank: 8', 'rnak: 8', 'rnak'],
  "a model's value": ["'implicit'", "'implict'", 'feedback'],
  "a grid's key": ['reg: [', 'rnak: [', 'rnak'],
  'one value in place of a list': ['[0.1, 1]', '0.1', 'reg'],
  "a search's metric": ["'ndcg@10'", "'ndgc@10'", 'select'],
  "an evaluation's metric": ["'recall@10'", "'recall'", "'recall'"],
  'a split without validation': ['validation: 0.1, ', '', 'split'],
  'a column in a row function': ['row.plays', 'row.play', 'play'],
  'a column for a role': ["item: 'artist'", "item: 'artst'", 'item'],
  "a reader's option": ['separator', 'seperator', 'seperator'],
};

let errorsOf;

beforeAll(() => {
  const { config } = ts.readConfigFile(packagePath('tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent({ ...config, files: ['index.ts'] }, ts.sys, packagePath());
  const fileOf = (name) => packagePath('test/dsl', `${name}.ts`);
  const wrong = Object.entries(MISTAKES).map(([name, [from, to]]) => [fileOf(name), STUDY.replace(from, to)]);
  const texts = new Map([[fileOf('right'), STUDY], ...wrong]);
  const host = { ...ts.createCompilerHost(options) };
  const read = host.getSourceFile;
  host.getSourceFile = (file, version) =>
    texts.has(file) ? ts.createSourceFile(file, texts.get(file), version) : read(file, version);
  const program = ts.createProgram([...texts.keys()], options, host);
  errorsOf = (name) =>
    program.getSemanticDiagnostics(program.getSourceFile(fileOf(name))).map(({ file, start, length, messageText }) => ({
      marked: file.text.slice(start, start + length),
      text: ts.flattenDiagnosticMessageText(messageText, '\n'),
    }));
});

test('the study itself has no error', () => {
  expect(errorsOf('right')).toEqual([]);
});

test.each(Object.keys(MISTAKES))('%s is the one thing marked', (name) => {
  const errors = errorsOf(name);
  expect(errors).toMatchObject([{ marked: MISTAKES[name][2] }]);
  expect(errors[0].text).toMatchSnapshot();
});
