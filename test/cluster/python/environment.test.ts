/** Real venv and pip, on a lock whose one package is made here, so that nothing is fetched. */
import { lutimesSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, jest, test } from '@jest/globals';
import { execa } from 'execa';
import { strToU8, zipSync } from 'fflate';
import { lockedEnvironment } from '../../../cluster/python/environment.js';
import { withLock } from '../../../shared/lock.js';
import { folderWith } from '../../support/cli.js';

function lockFor(name, folder) {
  const info = `${name}-1.0.dist-info`;
  const files = {
    [`${name}.py`]: '',
    [`${info}/METADATA`]: `Metadata-Version: 2.1\nName: ${name}\nVersion: 1.0\n`,
    [`${info}/WHEEL`]: 'Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n',
    [`${info}/RECORD`]: '',
  };
  const wheel = zipSync(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, strToU8(text)])));
  writeFileSync(join(folder, `${name}-1.0-py3-none-any.whl`), wheel);
  return `--no-index\n--find-links ${folder}\n${name}==1.0\n`;
}

afterEach(() => jest.restoreAllMocks());

test('the environment is built once however many ask, and extras come only when needed', async () => {
  const wheels = folderWith();
  const locks = folderWith({
    'core.txt': lockFor('base', wheels),
    'more.txt': lockFor('more', wheels),
    'broken.txt': '--no-index\nabsent==1.0\n',
  });
  jest.replaceProperty(process, 'env', { ...process.env, RECLOOM_CACHE: folderWith() });
  const said = [];
  const ask = (...extras) => lockedEnvironment(locks, { extras, notify: (message) => said.push(message) });
  const imports = async (python, name) => !(await execa(python, ['-c', `import ${name}`], { reject: false })).failed;

  const [python, same] = await Promise.all([ask(), ask()]);
  await ask();
  expect(same).toBe(python);
  expect(said.filter((message) => message.includes('once, in'))).toHaveLength(1);
  expect([await imports(python, 'base'), await imports(python, 'more')]).toEqual([true, false]);

  expect(await imports(await ask('more'), 'more')).toBe(true);
  await expect(ask('broken')).rejects.toMatchObject({
    code: 'python-setup-failed',
    message: expect.stringContaining('absent==1.0'),
  });
});

test("a dead process's lock is taken over", async () => {
  const ended = execa(process.execPath, ['-e', '']);
  await ended;
  const lock = join(folderWith(), 'lock');
  symlinkSync(String(ended.pid), lock);
  const notify = jest.fn();
  expect(await withLock(lock, { notify }, async () => 'done')).toBe('done');
  expect(notify).not.toHaveBeenCalled();
});

test('so is a lock that has gone silent, even if its pid is in use again', async () => {
  const lock = join(folderWith(), 'lock');
  symlinkSync(String(process.pid), lock);
  lutimesSync(lock, 0, 0);
  expect(await withLock(lock, { notify: jest.fn() }, async () => 'done')).toBe('done');
});
