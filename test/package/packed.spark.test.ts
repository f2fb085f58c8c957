import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { execa } from 'execa';
import * as library from 'recloom';
import { packagePath } from '../../shared/package-path.js';
import { descendants, survivors } from '../runner/testing/processes.js';
import { folderWith } from '../support/cli.js';
import { installPacked, lend } from './install.js';

const project = folderWith();
const node = (args, options = {}) => execa(process.execPath, args, { cwd: project, reject: false, ...options });
const write = (name, content) => writeFileSync(join(project, name), content);
const JEST = 'node_modules/jest/bin/jest.js';
let shipped;

beforeAll(async () => {
  shipped = await installPacked(project);
  await node(['node_modules/recloom/dist/cli/main.js', 'init'], { reject: true });
  lend(project, Object.keys(JSON.parse(readFileSync(join(project, 'package.json'), 'utf8')).devDependencies));
});

test('it ships every Python module, lock and template', () => {
  const below = (folder) => readdirSync(packagePath(folder), { recursive: true }).map((name) => `${folder}/${name}`);
  const needed = [...below('jobs'), ...below('templates')].filter((name) =>
    /\.(py|sh|css|template)$|(?<!dev)\.(txt|in)$/.test(name),
  );
  expect(shipped).toEqual(expect.arrayContaining([...needed, 'LICENSE', 'dist/cjs/vendor/LICENSES.txt']));
});

test('it ships nothing stray', () => {
  const kinds = [
    /^(package\.json|LICENSE|README\.md|docs\/.*\.(md|png))$/,
    /^dist\/(?!(cjs\/)?(test|bench|scripts)\/).*\.(js|d\.ts)$|^dist\/cjs\/(package\.json|vendor\/LICENSES\.txt)$/,
    /^dist\/report\.schema\.json$/,
    /^jobs\/(recloom_jobs\/.*\.py|requirements\/(?!dev)[\w-]+\.(txt|in))$/,
    /^templates\/(?!.*\.ts$)/,
  ];
  expect(shipped.filter((name) => !kinds.some((kind) => kind.test(name)))).toEqual([]);
  const installed = (name) => readFileSync(join(project, 'node_modules/recloom', name), 'utf8');
  expect(shipped.filter((name) => installed(name).includes(`${packagePath()}/`))).toEqual([]);
});

test.each([
  ['uses.mjs', "import * as recloom from 'recloom'; import { useSpark } from 'recloom/testing';"],
  ['uses.cjs', "const recloom = require('recloom'); const { useSpark } = require('recloom/testing');"],
])('%s gets every export, and its own lines in the job', async (name, imports) => {
  write(
    name,
    `${imports}
    const few = recloom.rows([{ n: 1 }]).filter((row) => row.n > 0);
    const { script } = recloom.compile(recloom.pipeline('p', { few }));
    console.log(JSON.stringify({ names: Object.keys(recloom).sort(), kit: typeof useSpark, script }));`,
  );
  const { stdout } = await node(['--no-experimental-require-module', name], { reject: true });
  const script = expect.stringContaining(`${name}:2`);
  expect(JSON.parse(stdout)).toEqual({ names: Object.keys(library).sort(), kit: 'function', script });
});

test.each([
  ['lazy.mjs', "import * as recloom from 'recloom'; import Module from 'node:module';"],
  ['lazy.cjs', "const recloom = require('recloom'); const Module = require('node:module');"],
])('%s loads no cloud SDK to name a target', async (name, imports) => {
  write(
    name,
    `${imports}
    recloom.emr({ region: 'us-east-1', cluster: {} });
    recloom.dataproc({ project: 'p', region: 'us-central1', serverless: {} });
    const count = () => Object.keys(Module._cache).filter((file) => /@aws-sdk|google|webhdfs/.test(file)).length;
    const before = count();
    Module.createRequire(process.cwd() + '/node_modules/recloom/')('webhdfs');
    console.log(before, count() > 0);`,
  );
  expect((await node([name], { reject: true })).stdout).toBe('0 true');
});

test.each([
  ['page.mjs', "import * as recloom from 'recloom';"],
  ['page.cjs', "const recloom = require('recloom');"],
])('%s writes the page of a run', async (name, imports) => {
  write(
    name,
    `${imports}
    const on = { start: async () => {}, wait: async () => ({ status: 'failed', log: 'log' }), collect: async () => {} };
    recloom.run(recloom.pipeline('p', { a: recloom.rows([{ n: 1 }]) }), { on }).catch((error) => console.log(error.report.run));`,
  );
  const { stdout } = await node(['--no-experimental-require-module', name], { reject: true });
  const page = readFileSync(join(project, '.recloom/runs', stdout, 'report.html'), 'utf8');
  expect(page).toMatch(/The run failed[^]*# .*vega-lite/);
});

test('the types hold in a new project, from ESM and from CommonJS', async () => {
  const source = `import { rows } from 'recloom';
    import { useSpark } from 'recloom/testing';
    export const found: Promise<{ n: number }[]> = useSpark().collect(rows([{ n: 1 }]));
    // @ts-expect-error
    rows([{ n: 1 }]).select('m');`;
  write('typed.mts', source);
  write('typed.cts', source);
  // Unlike nodenext, this refuses to require an ES module.
  expect(await node(['node_modules/typescript/bin/tsc', '--module', 'node16'])).toMatchObject({
    stdout: '',
    exitCode: 0,
  });
});

test("a new project's test passes in CommonJS jest, with coverage", async () => {
  const { stderr, stdout, exitCode } = await node([JEST, '--coverage', 'pipeline.test.ts']);
  expect(stderr).toMatch(/Tests: +1 passed, 1 total/);
  expect(stdout).toMatch(/pipeline\.ts +\| +[1-9]/);
  expect(exitCode).toBe(0);
});

test('ESM jest runs a pipeline, and when it is killed, nothing is left', async () => {
  write(
    'killed.test.ts',
    `import { useSpark } from 'recloom/testing';
    import study from './pipeline.js';
    const spark = useSpark();
    test('stays', async () => {
      const { results, log } = await spark.run(study);
      process.stdout.write(JSON.stringify({ models: results.test.models, log, esm: import.meta.url }) + '\\n');
      await new Promise(() => {});
    }, 300_000);`,
  );
  write(
    'esm.config.mjs',
    "import usual from './jest.config.mjs'; export default { ...usual, extensionsToTreatAsEsm: ['.ts'] };",
  );
  const jest = node(['--experimental-vm-modules', JEST, '--config=esm.config.mjs', 'killed.test.ts']);
  const line = await Promise.race([jest.iterable().next(), jest.then(({ stderr }) => ({ value: stderr }))]);
  const started = await descendants(jest.pid);
  jest.kill('SIGKILL');

  expect(line.value).toMatch(/^\{/);
  const { models, log } = JSON.parse(line.value);
  expect(models.als.metrics['ndcg@10'].value).toBeGreaterThan(models.popular.metrics['ndcg@10'].value);
  expect(started.map(({ command }) => command).join('\n')).toMatch(/resident[^]*java[^]*pyspark\.daemon/);
  expect(await survivors(started)).toEqual([]);
  expect(existsSync(log)).toBe(false);
});
