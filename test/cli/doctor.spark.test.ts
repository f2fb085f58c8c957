import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { checkNode, OLDEST_NODE } from '../../cli/doctor/checks.js';
import { packagePath } from '../../shared/package-path.js';
import { folderWith, recloom } from '../support/cli.js';
import { useOfflineCloud } from '../support/servers/emulators/index.js';
import { serve } from '../support/servers/loopback.js';

useOfflineCloud();

const doctor = (cwd, args, env = {}) =>
  recloom(['doctor', ...args], { cwd, env: { RECLOOM_CACHE: join(cwd, 'cache'), SPARK_HOME: '', ...env } });
const statusesIn = (stdout) => Object.fromEntries(JSON.parse(stdout).checks.map(({ name, status }) => [name, status]));

test('a sound machine passes, and nothing is made', async () => {
  const cwd = folderWith();
  const { exitCode, stdout } = await doctor(cwd, ['--json']);
  const sound = ['node', 'java', 'python', 'packages', 'spark', 'memory', 'cache', 'root'].map((name) => [name, 'ok']);
  expect(statusesIn(stdout)).toEqual({ ...Object.fromEntries(sound), disk: expect.stringMatching(/ok|warning/) });
  const [, spark] = /pyspark==(.*)/.exec(readFileSync(packagePath('jobs/requirements/core.txt'), 'utf8'));
  const check = { target: 'local', name: 'spark', status: 'ok', message: `PySpark ${spark}.`, fix: null };
  expect(JSON.parse(stdout)).toMatchObject({ format: 1, checks: expect.arrayContaining([check]) });
  expect([exitCode, readdirSync(cwd)]).toEqual([0, []]);
});

test('an environment that is yet to be built is not built', async () => {
  const cwd = folderWith();
  const { exitCode, stdout } = await doctor(cwd, [], { RECLOOM_PYTHON: '' });
  expect(stdout).toMatch(/ok +python +Python 3\.1\d.*The first run builds/);
  expect([exitCode, readdirSync(cwd)]).toEqual([0, []]);
});

test('every fault is told at once, each with its fix', async () => {
  const cwd = folderWith({ 'recloom.config.ts': 'export default {};', '.recloom': '' });
  const { exitCode, stdout } = await doctor(cwd, [], { JAVA_HOME: '/no\u001b[2Jwhere', RECLOOM_PYTHON: '/nowhere' });
  expect(exitCode).toBe(1);
  expect(stdout).toMatch(/failed +config .*does not export targets\.\n +Fix: End it with/);
  expect(stdout).toMatch(/failed +java .*JAVA_HOME \(\/no\\x1b\[2Jwhere\)\.\n +Fix: Install Java/);
  expect(stdout).toMatch(/failed +python .*ENOENT.*\n +Fix: Unset RECLOOM_PYTHON.*\n +failed +packages +The same/);
  expect(stdout).toMatch(/failed +root .*is a file\.\n +Fix: /);
  expect(stdout).toMatch(/6 failed\.$/);
});

test('--on checks one target, and a server that stays silent does not hold it up', async () => {
  const silent = await serve(() => undefined);
  const options = { region: 'us-east-1', cluster: {}, endpoint: silent.url, storage: { s3: { endpoint: silent.url } } };
  const config = `import { emr } from 'recloom';
    console.log('noise');
    export default { targets: { aws: { on: emr(${JSON.stringify(options)}), root: 's3://bucket/root' } } };`;
  const cwd = folderWith({ 'recloom.config.ts': config });
  const { exitCode, stdout } = await doctor(cwd, ['--on', 'aws', '--timeout', '1', '--json']).finally(silent.stop);
  expect([exitCode, statusesIn(stdout)]).toEqual([1, { node: 'ok', platform: 'failed', root: 'failed' }]);
  expect(JSON.parse(stdout).checks[1]).toMatchObject({ target: 'aws', message: 'No answer in 1 s.' });
});

test.each([
  ['--on', 'absent'],
  ['--timeout', 'soon'],
])('%s %s is a wrong call', async (...args) => {
  expect(await doctor(folderWith(), args)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(args[1]) });
});

test('Node is held to what the package asks for', () => {
  expect(JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).engines.node).toBe(`>=${OLDEST_NODE}`);
  const statuses = ['18.20.8', '20.9.0', '20.19.0', '100.0.0'].map((version) => checkNode(version).status);
  expect(statuses).toEqual(['failed', 'failed', 'ok', 'ok']);
});
