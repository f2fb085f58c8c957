/** With a shell in the place of Python, so that no JVM starts. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { execa } from 'execa';
import { startSparkProcess } from '../../../cluster/launchers/spark-process.js';
import { packagePath } from '../../../shared/package-path.js';
import { folderWith } from '../../support/cli.js';
import { isAlive } from '../../support/processes.js';

const SHELL = { executable: '/bin/sh', env: {} };

test('a driver that is killed leaves neither its children, nor temporary files, nor scratch', async () => {
  const [log, scratch] = [join(folderWith(), 'job.log'), folderWith({ draft: '' })];
  const script = 'touch "$TMPDIR/spill"; sleep 600 & echo $! $TMPDIR $SPARK_SUBMIT_OPTS; kill -9 $$';
  const { cause } = await startSparkProcess(SHELL, ['-c', script], log, { scratch: [scratch] }).ending;

  const [child, temporary, option] = readFileSync(log, 'utf8').trim().split(' ');
  expect(cause.code).toBe('job-killed');
  expect(option).toBe(`-Djava.io.tmpdir=${temporary}`);
  expect([temporary, scratch].filter(existsSync)).toEqual([]);
  await sleep(100);
  expect(isAlive(child)).toBe(false);
});

test('nor does a launcher that is killed', async () => {
  const launcher = `
    import { startSparkProcess } from ${JSON.stringify(packagePath('dist/cluster/launchers/spark-process.js'))};
    const script = 'echo $$ $TMPDIR >&3; exec sleep 600';
    startSparkProcess(${JSON.stringify(SHELL)}, ['-c', script], '/dev/null').replies.on('data', (said) => {
      process.stdout.write(said, () => process.kill(process.pid, 'SIGKILL'));
    });`;
  const { stdout } = await execa(process.execPath, ['--input-type=module', '-e', launcher], { reject: false });

  const [driver, temporary] = stdout.split(' ');
  expect(temporary).toContain('recloom-spark-');
  for (let waited = 0; existsSync(temporary) && waited < 300; waited++) await sleep(100);
  expect([existsSync(temporary), isAlive(driver)]).toEqual([false, false]);
});

test.each([
  [0, { status: 'succeeded' }],
  [1, { status: 'failed', cause: { code: 'disk-full' } }],
])('a log on a full disk does not stop the job, and explains an exit code of %i', async (code, expected) => {
  const script = `echo one; sleep 0.1; echo two; exit ${code}`;
  expect(await startSparkProcess(SHELL, ['-c', script], '/dev/full').ending).toMatchObject(expected);
});
