/** What holds for every verb of the built command. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { folderWith, recloom } from '../support/cli.js';

/** As when the reader, such as `head`, has left. */
function withClosedPipes(args, cwd) {
  const running = recloom(args, { cwd, buffer: false });
  running.stdout.destroy();
  running.stderr.destroy();
  return running;
}

test('a run goes on to its end when nobody reads its output', async () => {
  const cwd = folderWith({
    'study.ts': `import { pipeline, rows } from 'recloom';
console.log('chatter');
export default pipeline('study', { table: rows([{ a: 1 }]) });`,
  });
  expect((await withClosedPipes(['run', 'study.ts'], cwd)).exitCode).toBe(0);
  const [run] = readdirSync(join(cwd, '.recloom/runs'));
  expect(JSON.parse(readFileSync(join(cwd, '.recloom/runs', run, 'report.json'), 'utf8')).status).toBe('succeeded');
});

test('another verb keeps its exit code', async () => {
  expect((await withClosedPipes(['recommend'], folderWith())).exitCode).toBe(2);
});

const HUGE = '9'.repeat(23);

test.each([
  ['recommend', '-k', HUGE],
  ['recommend', '--values', '1e300'],
  ['runs', '--limit', HUGE],
  ['gc', '--keep', HUGE],
  ['inspect', '--skip-lines', HUGE],
  ['doctor', '--timeout', HUGE],
])('%s %s %s is a usage error', async (verb, flag, value) => {
  const { exitCode, stderr } = await recloom([verb, flag, value], { cwd: folderWith() });
  expect(stderr).toMatch(new RegExp(`^error: option '${flag} .* is invalid`));
  expect(exitCode).toBe(2);
});
