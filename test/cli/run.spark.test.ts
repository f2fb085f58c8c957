/** The built command, on pipeline files outside the repository. */
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { execa } from 'execa';
import { folderWith, QUICK_JVM, recloom } from '../support/cli.js';
import { listens, listensCsv } from '../support/listens.js';
import { descendantsOf, isAlive, listeningAddresses } from '../support/processes.js';

const STUDY = `import { als, csv, evaluate, fit, gridSearch, pipeline, popularity, splitPerUser } from 'recloom';
console.log('chatter');
export default pipeline('study', { path: 'listens.csv', column: 'plays', share: 0.2, iterations: 5 }, (params) => {
  const plays = csv(params.path, { listener: 'string', artist: 'string', [params.column]: 'int' })
    .interactions({ user: 'listener', item: 'artist', value: params.column });
  const split = splitPerUser(plays, { validation: params.share, test: 0.2, seed: 3 });
  const model = als({ iterations: params.iterations });
  const search = gridSearch(model, { split, grid: { rank: [1, 6] }, select: 'ndcg@10' });
  const test = evaluate({ als: search.best, popular: popularity() }, { split, metrics: ['ndcg@10'] });
  return { search, test, model: fit(search.best, plays) };
});
`;

const project = (type, files = {}) =>
  folderWith({ 'package.json': JSON.stringify({ type }), 'study.ts': STUDY, 'listens.csv': listensCsv, ...files });

const TRACE = /Traceback|\n\s+at .*:\d+|\.java:\d+|py4j/;

describe('a study in an ESM project, in a folder with an awkward name', () => {
  const cwd = join(project('module'), 'c# 100%');
  mkdirSync(cwd);
  for (const name of ['study.ts', 'listens.csv']) renameSync(join(cwd, '..', name), join(cwd, name));
  // jest leaves a folder of this name, which Python would take for a package that numba looks for.
  mkdirSync(join(cwd, 'coverage'));
  let first;
  let report;

  beforeAll(async () => {
    first = await recloom(['run', 'study.ts', '--json'], { cwd });
    report = JSON.parse(first.stdout);
  });

  test('--json prints the report alone, and progress goes to standard error as plain lines', () => {
    expect(first.exitCode).toBe(0);
    expect(report).toMatchObject({ format: 1, pipeline: 'study', status: 'succeeded' });
    expect(report).toEqual(JSON.parse(readFileSync(join(cwd, '.recloom/runs', report.run, 'report.json'), 'utf8')));
    expect(first.stderr).toMatch(/^Starting Spark$/m);
    expect(first.stderr).toMatch(/^search: trial 2 of 2, best ndcg@10 0\.\d{4} \(rank 6\)$/m);
    expect(first.stderr).not.toContain('\x1b');
    expect(readdirSync(cwd).sort()).toEqual(['.recloom', 'coverage', 'listens.csv', 'study.ts']);
  });

  test('the report is also a page and Markdown, which say how to repeat the run', () => {
    const folder = join(cwd, '.recloom/runs', report.run);
    expect(first.stderr.split('\n').at(-1)).toBe(`Report: ${join(folder, 'report.html')}`);
    for (const name of ['report.html', 'report.md']) {
      expect(readFileSync(join(folder, name), 'utf8')).toMatch(/als beats popular by \d+% on ndcg@10/);
    }
    const { size, mtimeMs } = statSync(join(cwd, 'listens.csv'));
    const modified = new Date(Math.floor(mtimeMs)).toISOString().replace(/\.\d+/, '');
    expect(Object.keys(report.versions)).toEqual(expect.arrayContaining(['recloom', 'spark', 'python', 'numba']));
    expect(report.command).toBe('recloom run study.ts');
    expect(report.inputs).toEqual([
      { stage: 'read_listens', path: 'listens.csv', files: { count: 1, bytes: size, modified } },
    ]);
    expect(report.seeds).toEqual([
      { stage: 'split', of: 'splitPerUser', seed: 3 },
      { stage: 'search', of: 'als', seed: 0 },
    ]);
  });

  test("a sample user's list is the one that recloom recommend gives", async () => {
    const { user, items, recommended } = report.results.model.samples.at(-1);
    const { stdout } = await recloom(['recommend', report.run, '--user', user, '--json'], { cwd });
    expect(recommended.map(({ item }) => item)).toEqual(JSON.parse(stdout).items.map(({ item }) => item));
    expect(items).toBe(listens.filter(({ listener }) => listener === user).length);
  });

  test('running again starts no Spark, and prints the results as a table', async () => {
    // A Java that tells its version but can run nothing.
    const home = folderWith();
    mkdirSync(join(home, 'bin'));
    writeFileSync(join(home, 'bin/java'), '#!/bin/sh\n[ "$1" = -version ]\n', { mode: 0o755 });
    const { exitCode, stdout, stderr } = await recloom(['run', 'study.ts'], { cwd, env: { JAVA_HOME: home } });
    const { value } = report.results.test.models.als.metrics['ndcg@10'];
    expect(stderr).toMatch(/0 stages ran, \d+ reused/);
    expect(exitCode).toBe(0);
    expect(stdout).toMatch(/^ {2}\* {2}6 +0\.\d{4} \[/m);
    expect(stdout).toMatch(new RegExp(`^ {2}als +${value.toFixed(4)} \\[`, 'm'));
    expect(stdout).toContain('all items ranked, seen items excluded');
  });

  test('the compiled job runs under plain spark-submit, where a small memory cap moves it to MLlib', async () => {
    expect((await recloom(['compile', 'study.ts', '--out', 'job'], { cwd })).exitCode).toBe(0);
    const bin = dirname(process.env.RECLOOM_PYTHON);
    const env = { ...QUICK_JVM, PATH: `${bin}:${process.env.PATH}`, SPARK_LOCAL_IP: '127.0.0.1' };
    const submit = ['--conf', 'spark.ui.enabled=false', 'job/job.py', '--run', 'by-hand', '--worker-memory', '1000000'];
    await execa(join(bin, 'spark-submit'), submit, { cwd, env });

    const { status, stages, results } = JSON.parse(
      readFileSync(join(cwd, '.recloom/runs/by-hand/report.json'), 'utf8'),
    );
    expect(status).toBe('succeeded');
    expect(stages.filter((stage) => stage.status === 'ran').map(({ name }) => name)).toEqual([
      'search',
      'test',
      'model',
    ]);
    expect(results.model).toMatchObject({
      engine: 'mllib',
      engineReason: expect.stringMatching(/needs about 0\.\d+ GB/),
    });
    expect(results.test.models.popular.engine).toBe('spark');
    const [spread, inTask] = [results, report.results].map(({ test }) => test.models.popular.metrics['ndcg@10']);
    expect(spread.value).toBeCloseTo(inTask.value, 12);
    expect(spread.interval.low).toBeCloseTo(inTask.interval.low, 12);
  });

  test('Spark listens on loopback only, and Ctrl-C ends it with its workers', async () => {
    const running = recloom(['run', 'study.ts', '--json', '--set', 'iterations=100000000'], { cwd });
    let processes = [];
    // The driver, its watcher, the JVM, the workers' daemon and two workers.
    while (processes.length < 6 && running.exitCode === null) {
      await sleep(500);
      processes = descendantsOf(running.pid);
    }
    const addresses = listeningAddresses(processes);
    running.kill('SIGINT');
    const { exitCode, stdout } = await running;

    expect(addresses.length).toBeGreaterThan(0);
    expect(addresses.filter((address) => address !== '127.0.0.1')).toEqual([]);
    expect(exitCode).toBe(130);
    expect(JSON.parse(stdout).stages.find(({ name }) => name === 'search').status).toBe('cancelled');
    const page = join(cwd, '.recloom/runs', JSON.parse(stdout).run, 'report.html');
    expect(readFileSync(page, 'utf8')).toContain('The run was cancelled in search');
    for (let waited = 0; processes.some(isAlive) && waited < 100; waited++) await sleep(100);
    expect(processes.filter(isAlive)).toEqual([]);
  });

  test('an empty split names the stage, its line and the log', async () => {
    const { exitCode, stderr } = await recloom(['run', 'study.ts', '--set', 'share=1e-9'], { cwd });
    expect(exitCode).toBe(2);
    expect(stderr).toMatch(/In stage 'split' \(study\.ts:6\):\n +The split's validation part is empty/);
    expect(stderr).not.toMatch(TRACE);
    expect(existsSync(/Full log: (.*)/.exec(stderr)[1])).toBe(true);
    const page = readFileSync(/^Report: (.*)/m.exec(stderr)[1], 'utf8');
    expect(page).toContain('The run failed in split (study.ts:6)');
    expect(page).toContain('recloom run study.ts --set share=1e-9');
  });
});

describe('mistakes, in a CommonJS folder', () => {
  const cwd = project('commonjs', {
    'nothing.ts': 'export const answer = 42;',
    'throws.ts': "\nthrow new Error('mine');",
    'syntax.ts': '\n\nconst = 1;',
    'bare.ts': "export default pipeline('bare', {});",
    'wrong.js': `const { pipeline, rows } = require('recloom');
      const table = rows([{ a: 1 }]).filter((row) => row.b > 1);
      module.exports = pipeline('wrong', { table: table.select('c') });`,
  });

  test.each([
    ['a missing file', ['study.ts', '--set', 'path=listen.csv'], /study\.ts:4[^]*listen\.csv[^]*listens\.csv/],
    ['an unknown column', ['study.ts', '--set', 'column=playz'], /playz[^]*'plays'/],
    ['an unknown parameter', ['study.ts', '--set', 'shar=1'], /Did you mean 'share'/],
    ['an unknown stage', ['study.ts', '--force', 'tset'], /Did you mean 'test'/],
    ['an unknown flag', ['study.ts', '--jsn'], /Did you mean --json/],
    ['no pipeline file', ['absent.ts'], /There is no file absent\.ts/],
    ['no pipeline in the file', ['nothing.ts'], /does not export a pipeline/],
    ['data in place of a pipeline', ['listens.csv'], /listens\.csv is no TypeScript[^]*recloom init/],
    ['a missing import', ['bare.ts'], /bare\.ts:1: pipeline is not defined\s+Import it from 'recloom'/],
    ['an error in the file', ['throws.ts'], /throws\.ts:2: mine/],
    ['a syntax error', ['syntax.ts'], /syntax\.ts:3: /],
    ['several compile errors', ['wrong.js'], /wrong\.js:2: [^]*wrong\.js:3: /],
  ])('%s is told plainly, before Spark starts', async (_, args, expected) => {
    const { exitCode, stderr } = await recloom(['run', ...args], { cwd });
    expect(stderr).toMatch(expected);
    expect(stderr).not.toMatch(TRACE);
    expect(stderr).not.toContain('Starting Spark');
    expect(exitCode).toBe(2);
  });

  test.each([
    ['no-java', { JAVA_HOME: '', PATH: cwd }, /Spark needs Java, and there is none on the PATH\.\n +Install Java 17/],
    ['no-java', { JAVA_HOME: cwd }, /none in JAVA_HOME/],
    ['no-python', { RECLOOM_PYTHON: join(cwd, 'python') }, /cannot be run[^]*RECLOOM_PYTHON/],
  ])('%s is told plainly', async (code, env, expected) => {
    const { exitCode, stdout, stderr } = await recloom(['run', 'study.ts', '--json'], { cwd, env });
    expect(stderr).toMatch(expected);
    expect(stderr).not.toMatch(TRACE);
    expect(JSON.parse(stdout)).toMatchObject({ status: 'failed', error: { code } });
    expect(readFileSync(/^Report: (.*)/m.exec(stderr)[1], 'utf8')).toContain('The run failed');
    expect(exitCode).toBe(1);
  });
});
