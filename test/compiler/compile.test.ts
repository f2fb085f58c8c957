import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import {
  als,
  annoy,
  compareIndexes,
  compile,
  csv,
  evaluate,
  fit,
  folds,
  gridSearch,
  loadModel,
  pipeline,
  profile,
  randomForest,
  rows,
  scaling,
  search,
  splitByTime,
  splitGiven,
  splitPerUser,
  splitRandom,
  sql,
} from 'recloom';
import { folderWith, recloom } from '../support/cli.js';

const table = csv('a.csv', { u: 'string', i: 'int', tags: 'map<int>' });
const plays = table.interactions({ user: 'u', item: 'i' });
const split = splitPerUser(plays, { validation: 0.1, test: 0.1 });
const searching = (options) => gridSearch(als(), { split, grid: {}, select: 'auc', ...options });
const sampling = (space, options) =>
  search(als(), { split, strategy: 'tpe', space, trials: 5, select: 'auc', ...options });

function problemsOf(results) {
  try {
    compile(pipeline('wrong', results));
  } catch (error) {
    return error.problems;
  }
}

test.each([
  [csv('a.csv', { a: 'strng' }), "Did you mean 'string'"],
  [rows([{ a: 1 }, { a: 'x' }]), 'do not show one type'],
  [rows([{}], { constructor: 'int' }), 'row 1 has undefined'],
  [rows([null]), 'must be an object'],
  [table.select('constructor'), 'there is no column'],
  [table.rename({ u: 'i' }), "two columns named 'i'"],
  [table.join(table, {}), 'join: on must be'],
  [table.join(rows([{ u: 1 }]), { on: 'u' }), 'on one side'],
  [table.union(table.select('u', 'i')), "second table: there is no column 'tags'"],
  [table.rename({ u: '${spark.master}' }).select('i'), 'take it for a setting'],
  [table.distinct(), 'cannot compare maps'],
  [table.groupBy('u').aggregate({ n: { median: 'i' } }), 'is not an aggregate'],
  [table.topKey('u', { as: 'top' }), 'maps with numbers'],
  [table.repartition(0), 'whole number'],
  [table.filter(sql`u IN (${[]})`), 'sql cannot take []'],
  [table.filter(sql`u = '${'x'}'`), 'inside quotes'],
  [table.filter(sql`u = 'x' -- ${'x'}`), 'inside quotes or a comment'],
  [table.filter(sql`u = 'x`), 'not closed'],
  [table.derive({ a: sql`1` }), ".as('double')"],
  [table.interactions({ user: 'u', item: 'u' }), 'two different columns'],
  [plays.derive((row) => ({ valeu: row.value })), "Did you mean 'value'"],
  [plays.derive(() => ({ value: 'high' })), 'value needs a column of numbers'],
  [plays.union(plays.derive(() => ({ time: new Date(0) }))), "there is no column 'time'"],
  [plays.merge('latest'), 'needs times'],
  [plays.weigh('clip', { min: 2, max: 1 }), 'min cannot be above max'],
  [plays.sample({ fraction: 10 }), 'at most 1'],
  [splitPerUser(plays).train, 'holds nothing out'],
  [splitPerUser(plays, { validation: 0.5, test: 0.5 }).train, 'less than 1'],
  [splitByTime(plays, { test: 0.1 }).train, 'needs times'],
  [split.withValidation({ share: 0.1, sed: 1 }).train, "Did you mean 'seed'"],
  [searching({ split: folds(plays, { count: 1 }) }), 'from 2 to 100'],
  [searching({ split: splitGiven({ train: plays }) }), 'validation part'],
  [searching({ grid: { rnak: [1] } }), "Did you mean 'rank'"],
  [searching({ select: 'ndcg' }), 'needs a list length'],
  [csv('a.csv', { a: 'int' }, { seperator: ';' }), "Did you mean 'separator'"],
  [csv('a.csv', { a: 'int' }, { dateOrder: 'dmy' }), "dateOrder must be one of 'dayFirst'"],
  [searching({ grid: { engine: ['native', 'mllib'], penalty: ['count', 'frequency'] } }), "cannot do the 'frequency'"],
  [searching({ grid: { rank: { min: 1, max: 9 } } }), "Ranges need strategy: 'random'"],
  [searching({ grid: { feedback: ['explicit'] } }), "cannot vary 'feedback'"],
  [sampling({ rank: { min: 1.5, max: 9 } }), 'min must be a whole number'],
  [sampling({ reg: { min: 2, max: 1 } }), 'min below max'],
  [sampling({ reg: { min: 0, max: 1, log: true } }), 'must be above 0'],
  [sampling({}, { trials: undefined }), 'trials must be a whole number'],
  [sampling({}, { strategy: 'bayes' }), "strategy must be one of 'grid'"],
  [sampling({}, { seed: 2 ** 40 }), 'from 0 to 2147483647'],
  [searching({ candidates: 'heldOut' }), 'Add relevantFrom'],
  [fit(als({ engine: 'mllib', penalty: 'plain' }), plays), 'cannot do'],
  [table.export('a.tsv'), 'is no name for'],
  [table.export('a.csv', { format: 'parquet' }), 'is no name for'],
  [als(), 'is not a result'],
])('mistake %# is named', (result, words) => {
  expect(problemsOf({ result }).map(({ message, fix }) => `${message} ${fix}`)).toEqual([
    expect.stringContaining(words),
  ]);
});

test.each([
  [() => splitPerUser(table, { test: 0.1 }), 'must be interactions'],
  [() => plays.union(table), 'must be interactions'],
  [() => splitPerUser({ weigh() {}, derive() {} }, { test: 0.1 }), 'must be interactions'],
  [() => table.filter('i > 1'), 'must be a function of a row'],
  [() => table.union(plays), 'must be a table'],
  [() => evaluate({ als: searching() }, { split, metrics: ['auc'] }), 'search.best'],
  [() => splitGiven({ train: plays, tset: plays }), "not 'tset'"],
  [() => split.prepareTrain(() => undefined), 'What a preparation returns'],
  [() => compile(pipeline('p', { a: null }, () => ({ table }))), 'The default of the parameter a'],
  [() => compile(pipeline('p', { table }), { params: { rank: 3 } }), 'Declare them with their defaults'],
  [() => compile(pipeline('p', { a: table.export('a'), b: table.export('./a/') })), 'Two exports'],
])('misuse %# is named', (misuse, words) => {
  expect(misuse).toThrow(words);
});

test("no key of a report can be '__proto__'", () => {
  const named = (value) => ({ ['__proto__']: value });
  const odd = table.rename({ u: '__proto__' });
  const forest = (feature) => randomForest({ target: 'i', features: [feature] });
  const onRows = (rows) => ({ split: splitRandom(rows, { test: 0.1 }), metrics: ['mse'] });
  const problems = problemsOf({
    ...named(table),
    a: evaluate(named(als()), { split, metrics: ['auc'] }),
    b: evaluate(named(forest('u')), onRows(table)),
    c: evaluate({ forest: forest('__proto__') }, onRows(odd)),
    d: scaling(named(als()), { split, fractions: [1], metrics: ['auc'] }),
    e: compareIndexes(fit(als(), plays), { indexes: named(annoy()), k: 1 }),
    f: profile(odd),
  });
  expect(problems.map(({ message }) => message.replace(" cannot be named '__proto__'.", ''))).toEqual([
    'pipeline: a result',
    'evaluate: a model',
    'evaluate: a model',
    'randomForest: a feature',
    'scaling: a model',
    'compareIndexes: an index',
    'profile: a column',
  ]);
});

test('all mistakes come at once, each with its file and line', () => {
  const source = csv('a.csv', { u: 'string', i: 'int' }, { separatr: ',' });
  const named = source.interactions({ user: 'u', item: 'item' });
  const kept = named.keep({ minPerUser: 0 });
  const model = als({ rank: 0 });
  const lines = readFileSync(new URL(import.meta.url), 'utf8').split('\n');
  const places = problemsOf({ fitted: fit(model, kept) }).map(({ at }) => [
    at.file.split('/').at(-1),
    lines[at.line - 1].trim().split(' ')[1],
  ]);
  expect(places).toEqual(['source', 'named', 'kept', 'model'].map((name) => ['compile.test.ts', name]));
});

test('only what the results need is compiled, and that once', () => {
  const { script } = compile(pipeline('p', { a: plays, b: table.interactions({ user: 'u', item: 'i' }) }));
  expect(script.match(/(?<=^\w+ = )\w+/gm)).toEqual(['Read', 'Interactions']);
});

test('a pipeline gives the same bytes from any folder', async () => {
  const scripts = ['a', 'b (copy) é/deeper'].map(async (name) => {
    const cwd = join(folderWith(), name);
    mkdirSync(cwd, { recursive: true });
    writeFileSync(
      join(cwd, 'p.ts'),
      "import { csv, pipeline } from 'recloom';\nexport default pipeline('p', { a: csv('a.csv', { a: 'int' }) });",
    );
    await recloom(['compile', 'p.ts', '--out', 'out'], { cwd });
    return readFileSync(join(cwd, 'out/job.py'), 'utf8');
  });
  const [first, second] = await Promise.all(scripts);
  expect(first).toContain('at="p.ts:2"');
  expect(second).toBe(first);
});

test.each(['s3://key:hunter2@b/a.csv', 's3://key:hunter2/x@b/a.csv'])('the secret in %s is refused unsaid', (uri) => {
  const results = { a: csv(uri, { a: 'int' }), b: table.export(uri), c: plays.export(uri), d: loadModel(uri) };
  const problems = problemsOf(results);
  const steps = problems.map(({ message }) => /^(\w+): the path holds a secret/.exec(message)?.[1]);
  expect(new Set(steps)).toEqual(new Set(['csv', 'export', 'loadModel']));
  expect(JSON.stringify(problems)).not.toContain('hunter2');
});

test('an @ after a port is no secret', () => {
  expect(problemsOf({ a: csv('hdfs://nn:8020/ada@home/a.csv', { a: 'int' }) })).toBeUndefined();
});
