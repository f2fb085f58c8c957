/** What a stand-in cloud runs jobs on. It is given only what was submitted, and the store that was staged to. */
import { mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { connectorSettings } from '../../../../cluster/connectors/settings.js';
import { packagePath } from '../../../../shared/package-path.js';
import { installOnce } from '../install.js';
import { python, sparkHome } from '../spark-home.js';

export interface Node {
  bootstrap(uri: string): Promise<{ failed: boolean; output: string }>;
  /** Takes the arguments of spark-submit. */
  submit(args: string[], stop: AbortSignal): Promise<{ failed: boolean; output: string }>;
}

/** Real bootstrap scripts and a real spark-submit, in an empty folder. */
export async function sparkNode(store, storage, scheme: 's3' | 'gs', env = { SPARK_HOME: sparkHome }): Promise<Node> {
  const home = env.SPARK_HOME;
  const [, hadoopVersion] = /hadoop-client-api-(\S+)\.jar/.exec((await readdir(join(home, 'jars'))).join(' '));
  const cache = { sparkHome: home, hadoopVersion, cacheFolder: packagePath('.cache'), notify: () => undefined };
  const defaults = {
    ...(await connectorSettings([`${scheme}://`], { ...cache, storage })),
    'spark.master': 'local[2]',
    'spark.ui.enabled': 'false',
    'spark.pyspark.python': python,
  };
  let bootstrapped = '/opt/recloom';

  async function inEmptyFolder(work) {
    const cwd = await mkdtemp(join(tmpdir(), 'recloom-node-'));
    return work(cwd).finally(() => rm(cwd, { recursive: true, force: true }));
  }

  return {
    bootstrap: (uri) =>
      inEmptyFolder(async (cwd) => {
        const script = join(cwd, 'bootstrap.sh');
        await writeFile(script, await store.read(uri));
        bootstrapped = await installOnce('node', script, (target) => execa('bash', [script, target]));
        return { failed: false, output: '' };
      }).catch((error) => ({ failed: true, output: error.message })),
    submit: (args, cancelSignal) =>
      inEmptyFolder(async (cwd) => {
        const lines = Object.entries(defaults).map(([name, value]) => `${name} ${value}\n`);
        await writeFile(join(cwd, 'spark-defaults.conf'), lines.join(''));
        const local = {
          SPARK_CONF_DIR: cwd,
          SPARK_LOCAL_IP: '127.0.0.1',
          JAVA_TOOL_OPTIONS: '-XX:TieredStopAtLevel=1',
        };
        const { failed, all } = await execa(
          join(home, 'bin/spark-submit'),
          args.map((arg) => arg.replace('=/opt/recloom/', `=${bootstrapped}/`)),
          { cwd, env: { ...process.env, ...env, ...local }, all: true, reject: false, cancelSignal },
        );
        return { failed, output: all };
      }),
  };
}

/** Stands in for the job as well, so that a fault can be tried without a JVM. Tests replace `job` and `bootstrap`. */
export function scriptedNode(store) {
  const node = {
    starts: 0,
    job: (outbox) => outbox.succeed(),
    bootstrap: async (uri) => ({ failed: !(await store.stat(uri)), output: '' }),
    async submit(args, stop) {
      node.starts++;
      const settings = JSON.parse(Buffer.from(await store.read(args.at(-1))).toString());
      for (const uri of [args.at(-2), ...settings.files]) {
        if (!(await store.stat(uri))) return { failed: true, output: `java.io.FileNotFoundException: ${uri}` };
      }
      return node.job(scriptedOutbox(store, settings, stop));
    },
  };
  return node;
}

function scriptedOutbox(store, { name, outbox, args }, stop: AbortSignal) {
  const run = args.find((arg) => arg.startsWith('--run=')).slice('--run='.length);
  const stage = { name: 'listens', at: 'a.ts:1', inputs: [], seconds: 0, rows: 3, path: null };
  let events = '';
  function send(event, fields) {
    events += `${JSON.stringify({ format: 1, event, ...fields })}\n`;
    return store.write(`${outbox}/events.jsonl`, events);
  }
  function publish(status, stageStatus, error?) {
    const started = new Date().toISOString();
    const empty = { seconds: 0, params: {}, versions: {}, inputs: [], seeds: [], warnings: [], results: {} };
    const report = {
      format: 1,
      pipeline: name,
      run,
      status,
      started,
      ...empty,
      stages: [{ ...stage, status: stageStatus }],
      error,
    };
    return store.write(`${outbox}/report.json`, JSON.stringify(report));
  }
  async function begin() {
    await publish('running', 'skipped');
    await send('stageStarted', { stage: stage.name });
  }
  return {
    begin,
    async succeed() {
      await publish('succeeded', 'ran');
      await send('stageFinished', { stage: stage.name, status: 'ran', seconds: 0, rows: 3 });
      await send('finished', { status: 'succeeded' });
      return { failed: false, output: 'listens: ran\n' };
    },
    async fail(error) {
      await publish('failed', 'failed', { ...error, kind: 'input' });
      await send('finished', { status: 'failed' });
      return { failed: true, output: 'Traceback (most recent call last):\nValueError: less exact\n' };
    },
    async hang() {
      await begin();
      if (!stop.aborted) await new Promise((resolve) => stop.addEventListener('abort', resolve));
      return { failed: true, output: '' };
    },
  };
}
