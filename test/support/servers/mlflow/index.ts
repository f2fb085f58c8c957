import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { packagePath } from '../../../../shared/package-path.js';
import { pythonWith } from '../install.js';
import { freeAddress } from '../loopback.js';

const LOCK = packagePath('test/support/servers/mlflow/requirements.txt');
const START_LIMIT_MS = 180_000;

/** All that would reach out, or start more processes. */
const OFFLINE_ENV = {
  MLFLOW_DISABLE_TELEMETRY: 'true',
  DO_NOT_TRACK: 'true',
  MLFLOW_MODEL_CATALOG_URI: '',
  MLFLOW_SERVER_ENABLE_JOB_EXECUTION: 'false',
};

/** A real tracking server, with an empty SQLite database. */
export async function startMlflow() {
  const python = await pythonWith('mlflow', LOCK);
  const home = await mkdtemp(join(tmpdir(), 'recloom-mlflow-'));
  const url = await freeAddress();
  const flags = {
    host: '127.0.0.1',
    port: new URL(url).port,
    workers: 1,
    'backend-store-uri': `sqlite:///${home}/mlflow.db`,
    // Under uvicorn it also serves its assistant and gateway, which need many more packages.
    'gunicorn-opts': '--timeout=120',
  };
  const args = ['-m', 'mlflow', 'server', ...Object.entries(flags).map(([name, value]) => `--${name}=${value}`)];
  const env = { ...OFFLINE_ENV, HOME: home, PATH: process.env.PATH };
  const server = execa(python, args, { cwd: home, env, extendEnv: false, reject: false, all: true });

  async function stop() {
    server.kill();
    await server;
    await rm(home, { recursive: true, force: true });
  }

  const deadline = Date.now() + START_LIMIT_MS;
  while (!(await fetch(`${url}/health`).catch(() => undefined))?.ok) {
    if (server.exitCode !== null || Date.now() > deadline) {
      await stop();
      throw new Error(`MLflow did not start:\n${(await server).all}`);
    }
    await sleep(100);
  }
  return { url, stop };
}
