/** What needs no MLflow. The export itself is tested against a real one, in export.cluster.test.ts. */
import { join } from 'node:path';
import { afterEach, expect, jest, test } from '@jest/globals';
import { z } from 'zod';
import { mlflowAt } from '../../../cli/mlflow/client.js';
import { reportWith } from '../../report/support/reports.js';
import { folderWith, recloom } from '../../support/cli.js';
import { freeAddress, serve } from '../../support/servers/loopback.js';

for (const name of Object.keys(process.env)) if (name.startsWith('MLFLOW_')) Reflect.deleteProperty(process.env, name);
afterEach(() => jest.restoreAllMocks());

const closed = await freeAddress();
const cwd = folderWith({
  'done.json': JSON.stringify(reportWith({})),
  'running.json': JSON.stringify(reportWith({ status: 'running' })),
});

test.each([
  [['done.json'], {}, 2, /No MLflow server is named/],
  [['done.json'], { MLFLOW_TRACKING_URI: 'sqlite:///hunter2.db' }, 2, /MLFLOW_TRACKING_URI holds something other/],
  [['done.json', '--to', closed], { MLFLOW_TRACKING_TOKEN: 'hunter2\nx' }, 2, /MLFLOW_TRACKING_TOKEN holds/],
  [['running.json', '--to', closed], {}, 2, /has not ended/],
  [['done.json', '--to', closed], {}, 1, /did not answer \(ECONNREFUSED\)/],
])('refusal %# is plain, and shows no secret', async (args, env, code, message) => {
  const { exitCode, stderr } = await recloom(['mlflow', ...args], {
    cwd,
    env: { RECLOOM_CACHE: join(cwd, 'cache'), ...env },
  });
  expect([exitCode, stderr]).toEqual([code, expect.stringMatching(message)]);
  expect(stderr).not.toContain('hunter2');
});

/** Makes one call to a server that gives these replies. */
async function exchange(replies, env = {}) {
  jest.replaceProperty(process, 'env', { ...process.env, ...env });
  const requests = [];
  const server = await serve((request, response) => {
    const [status, body] = replies[requests.push(request) - 1];
    response.writeHead(status, { location: '/elsewhere' }).end(body);
  });
  const outcome = await mlflowAt(server.url)('runs/create', z.object({}), {}).catch(({ code }) => code);
  await server.stop();
  return { outcome, signatures: requests.map(({ headers }) => headers.authorization) };
}

test.each([
  [{}, undefined],
  [{ MLFLOW_TRACKING_TOKEN: 'abc\n' }, 'Bearer abc'],
  [{ MLFLOW_TRACKING_TOKEN: 'abc', MLFLOW_TRACKING_USERNAME: 'ada', MLFLOW_TRACKING_PASSWORD: 'é' }, 'Basic YWRhOsOp'],
])('%j signs the call, which is repeated when throttled', async (env, signature) => {
  expect(await exchange([[429], [200, '{}']], env)).toEqual({ outcome: {}, signatures: [signature, signature] });
});

test.each([
  [401, '', 'mlflow-denied'],
  [503, '', 'mlflow-unavailable'],
  [400, '{"error_code": "INVALID_PARAMETER_VALUE"}', 'mlflow-refused'],
  [200, '<html>Sign in</html>', 'not-mlflow'],
  [307, '', 'not-mlflow'],
])('HTTP %i %s is %s, and nothing more is sent', async (status, body, outcome) => {
  expect(await exchange([[status, body]])).toEqual({ outcome, signatures: [undefined] });
});
