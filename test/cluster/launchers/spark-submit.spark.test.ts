import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { execa } from 'execa';
import { run, sparkSubmit } from 'recloom';
import { loadSubmission } from '../../../cluster/launchers/remote/submission-record.js';
import { attach, detach } from '../../../runner/detached.js';
import { folderWith, QUICK_JVM } from '../../support/cli.js';
import { python, sparkHome } from '../../support/servers/spark-home.js';
import { failureOf, reading, until } from './pipelines.js';

Object.assign(process.env, QUICK_JVM, { RECLOOM_CACHE: folderWith(), SPARK_LOCAL_IP: '127.0.0.1' });

function options(own) {
  const folder = folderWith({ 'a.csv': 'listener,plays\nada,3\nbo,4\n' });
  const on = sparkSubmit({ master: 'local[1]', pollSeconds: 0.05, properties: { 'spark.ui.enabled': false }, ...own });
  return { on, root: join(folder, 'root'), params: { path: join(folder, 'a.csv') } };
}

/** A Spark whose spark-submit is this shell script. */
function scripted(script) {
  const home = folderWith();
  mkdirSync(join(home, 'bin'));
  writeFileSync(join(home, 'bin/spark-submit'), `#!/bin/sh\n${script}\n`);
  chmodSync(join(home, 'bin/spark-submit'), 0o755);
  return options({ sparkHome: home });
}

test('a real spark-submit runs the staged job', async () => {
  const report = await run(reading, options({ sparkHome, python: { executable: python } }));
  expect(report.results.listens.rows).toBe(2);
});

test("what the driver's Python lacks is named before Spark starts", async () => {
  const bare = folderWith();
  await execa(python, ['-m', 'venv', '--without-pip', bare]);
  const { code, message } = await failureOf(
    run(reading, options({ sparkHome, python: { executable: join(bare, 'bin/python') } })),
  );
  expect(code).toBe('missing-package');
  expect(message).toMatch(/^On the driver: Python 3\S+ \(.*\) lacks numpy, scipy, pandas, pyarrow, numba/);
});

test('a missing spark-submit is named', async () => {
  expect((await failureOf(run(reading, options({ sparkHome: folderWith() })))).code).toBe('no-spark-submit');
});

test.each([
  ['kill -9 $$', 'The driver was killed.'],
  ['kill -9 $PPID', 'The driver was killed.'],
  ['echo "26/01/01 10:00:00 WARN Retry"; echo "java.io.IOException: survived"; exit 3', 'exit code 3'],
  [
    `printf 'Exception in thread "main" a.OuterException: vague\\n\\tat a.b\\nCaused by: a.InnerException: exact\\n'; exit 1`,
    'a.InnerException: exact',
  ],
  [`printf 'Traceback (most recent call last):\\n  File "a"\\nValueError: exact\\n'; exit 1`, 'ValueError: exact'],
])('the cause is found after: %s', async (script, cause) => {
  expect((await failureOf(run(reading, scripted(script)))).report.error.message).toContain(cause);
});

test('cancelling a detached run ends all that it started, even what ignores TERM', async () => {
  const pidFile = join(folderWith(), 'pid');
  const given = scripted(`trap '' TERM; echo $$ > ${pidFile}.new; mv ${pidFile}.new ${pidFile}; exec sleep 600`);
  const record = await loadSubmission((await detach(reading, given)).run);
  await until(() => existsSync(pidFile));

  expect((await failureOf(attach(record, given.on, { signal: AbortSignal.abort() }))).code).toBe('cancelled');
  const { stdout } = await execa('ps', ['-o', 'stat=', '-p', readFileSync(pidFile, 'utf8').trim()], { reject: false });
  expect(stdout).toMatch(/^(Z.*)?$/);
});
