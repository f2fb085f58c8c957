import { appendFileSync, cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { execa } from 'execa';
import { packagePath } from '../../../shared/package-path.js';
import { folderWith } from '../../support/cli.js';

const built = folderWith();

beforeAll(() => execa('jiti', ['test/package/api/update.ts', built], { cwd: packagePath(), preferLocal: true }));

async function compare(promised, present) {
  const { failed, all } = await execa('diff', ['-ru', promised, present], { all: true, reject: false });
  if (!failed) return;
  const advice = /^-(?!--)/m.test(all)
    ? 'Lines of the public API have gone or changed. What was released must keep working, so put them back.\n' +
      'Only if every earlier use still holds, as with a wider type, run `make api` and commit the snapshot.'
    : 'The public API has grown. If that is meant to stay for good, run `make api` and commit the snapshot.';
  throw new Error(`${advice}\n\n${all}`);
}

test('the public API is that of the snapshot', async () => {
  await compare(packagePath('test/package/api/snapshot'), built);
});

test('it covers both entry points, the types that they only reach, the report and the flags, but nothing hidden', () => {
  const read = (name) => readFileSync(join(built, name), 'utf8');
  for (const part of ['function gridSearch', 'function useSpark', 'interface NewEmrCluster']) {
    expect(read('declarations.txt')).toContain(part);
  }
  expect(read('declarations.txt')).not.toMatch(/TableNode|\[NODE\]/);
  expect(read('report-schema.txt')).toContain('#/format {"type":"number","const":1}\n');
  expect(read('commands.txt')).toContain('compile --out <dir>; required\n');
});

test('a loss is told from an addition', async () => {
  const other = folderWith();
  cpSync(built, other, { recursive: true });
  appendFileSync(join(other, 'commands.txt'), 'run --fast\n');
  await expect(compare(other, built)).rejects.toThrow(/have gone or changed[^]*-run --fast/);
  await expect(compare(built, other)).rejects.toThrow(/has grown[^]*\+run --fast/);
});
