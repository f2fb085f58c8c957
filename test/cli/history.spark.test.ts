/** plan, runs and gc, as a user calls them. Literal rows are stored without Spark. */
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { folderWith, recloom } from '../support/cli.js';

const cwd = folderWith({
  'study.ts': `import { csv, pipeline, rows } from 'recloom';
    export default pipeline('study', { n: 1, path: '' }, ({ n, path }) => ({
      table: path ? csv(path, { n: 'int' }) : rows([{ n }]),
    }));`,
});
const call = (...args) => recloom(args, { cwd });
const json = async (...args) => JSON.parse((await call(...args, '--json')).stdout);
const ids = [];

test('with no root yet, none of them makes one', async () => {
  expect((await call('plan', 'study.ts')).stdout).toMatch(/^study has not run in .*\n\nrun +rows +it is new\n/);
  expect((await call('runs')).stdout).toMatch(/^There is no run in /);
  expect((await call('gc', '--delete')).stdout).toMatch(/^There is nothing to remove in /);
  expect(existsSync(join(cwd, '.recloom'))).toBe(false);
});

test('plan names the parameter that changed, and a mistake as a run would', async () => {
  for (const n of [1, 2]) ids.unshift((await json('run', 'study.ts', '--set', `n=${n}`)).run);
  expect(await json('plan', 'study.ts', '--set', 'n=3')).toMatchObject({
    since: ids[0],
    changedParams: [{ name: 'n', before: 2, after: 3 }],
    stages: [{ name: 'rows', action: 'run', reasons: [{ message: 'source.rows: [2] → [3]' }] }],
  });
  const wrong = await call('plan', 'study.ts', '--set', 'path=absent.csv');
  expect(wrong).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('absent.csv') });
});

test('runs lists the newest first, with the parameters that tell them apart', async () => {
  const lines = (await call('runs')).stdout.split('\n').slice(1);
  expect(lines).toEqual([2, 1].map((n, index) => expect.stringMatching(`^${ids[index]} +study +succeeded .* n=${n}$`)));
  expect(await json('runs', '--limit', '1')).toMatchObject({ total: 2, runs: [{ run: ids[0], params: { n: 2 } }] });
  expect(await call('runs', 'study.ts')).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("'study'") });
});

test('gc only lists until it is told to delete, and what it keeps is reused', async () => {
  const stored = () => ['runs', 'stages'].map((part) => readdirSync(join(cwd, '.recloom', part)).length);
  expect((await call('gc', '--keep', '1')).stdout).toMatch(
    /^Would remove 1 run and 1 stored stage, [^]*add --delete\.$/,
  );
  expect(stored()).toEqual([2, 2]);
  expect(await json('gc', '--keep', '1', '--delete')).toMatchObject({
    garbage: { runs: [ids[1]] },
    keptRuns: [ids[0]],
  });
  expect(stored()).toEqual([1, 1]);
  expect((await call('plan', 'study.ts', '--set', 'n=2')).stdout).toMatch(/Everything is stored\.$/);
  expect((await call('gc', '--keep', 'all')).exitCode).toBe(2);
});
