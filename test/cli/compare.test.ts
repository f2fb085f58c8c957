import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { reportWith } from '../report/support/reports.js';
import { folderWith, recloom } from '../support/cli.js';

const cwd = folderWith();
for (const [run, k] of Object.entries({ one: 5, same: 5, other: 10 })) {
  mkdirSync(join(cwd, 'root/runs', run), { recursive: true });
  writeFileSync(join(cwd, 'root/runs', run, 'report.json'), JSON.stringify(reportWith({ run, params: { k } })));
}
const compare = (...args) => recloom(['compare', ...args, '--root', 'root'], { cwd });

test('two equal runs take one line', async () => {
  expect(await compare('one', 'same')).toMatchObject({ exitCode: 0, stdout: 'Runs one and same do not differ.' });
});

test('--json lists the differences', async () => {
  const { exitCode, stdout } = await compare('one', 'root/runs/other', '--json');
  const differences = [{ path: ['params', 'k'], change: 'changed', a: 5, b: 10 }];
  expect([exitCode, JSON.parse(stdout)]).toEqual([0, { format: 1, a: 'one', b: 'other', differences }]);
});

test('a run that is not there is named', async () => {
  expect(await compare('one', 'absent')).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("'absent'") });
});
