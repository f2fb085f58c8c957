import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { execa } from 'execa';
import { packagePath } from '../../../../shared/package-path.js';
import { installOnce } from '../install.js';

const source = (name: string) => packagePath('test/support/servers/hadoop', name);

/** `shut-down` ends a NameNode. `go-away` ends the DataNode too, and `come-back` starts both again on their data. */
type Command = 'enter-safe-mode' | 'leave-safe-mode' | 'activate' | 'stand-by' | 'shut-down' | 'go-away' | 'come-back';

const YARN_SETTINGS = {
  'yarn.resourcemanager.hostname': '127.0.0.1',
  'yarn.resourcemanager.bind-host': '127.0.0.1',
  'yarn.nodemanager.hostname': '127.0.0.1',
  'yarn.nodemanager.bind-host': '127.0.0.1',
  'yarn.nodemanager.disk-health-checker.enable': 'false',
  'yarn.nodemanager.vmem-check-enabled': 'false',
  'yarn.minicluster.yarn.nodemanager.resource.memory-mb': '8192',
  'yarn.scheduler.capacity.root.queues': 'default',
  'yarn.scheduler.capacity.root.default.capacity': '100',
  'yarn.scheduler.capacity.maximum-am-resource-percent': '0.8',
};

/** Fetches Hadoop's jars with Maven, and gives their folder. */
export function prepareHadoop() {
  const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies';
  return installOnce('hadoop', source('pom.xml'), (folder) =>
    execa('mvn', ['--batch-mode', '--quiet', '--file', source('pom.xml'), goal, `-DoutputDirectory=${folder}`]),
  );
}

async function start(kind: 'hdfs' | 'ha' | 'yarn', settings: Record<string, string>) {
  const jars = await prepareHadoop();
  const folder = await mkdtemp(join(tmpdir(), 'recloom-hadoop-'));
  const logFile = join(folder, 'hadoop.log');
  const java = execa(
    'java',
    [
      ...['-Xmx768m', '-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '--add-opens=java.base/java.lang=ALL-UNNAMED'],
      ...[`-Djava.io.tmpdir=${folder}`, '-cp', join(jars, '*'), source('MiniCluster.java'), kind],
      ...Object.entries(settings).map(([name, value]) => `${name}=${value}`),
    ],
    // Detached, so that Ctrl-C reaches only its owner, who then stops it in good order.
    { cwd: folder, stderr: { file: logFile }, buffer: false, reject: false, detached: true },
  );
  const lines = createInterface({ input: java.stdout })[Symbol.asyncIterator]();

  async function stop() {
    java.stdin.end();
    const lastResort = setTimeout(() => java.kill('SIGKILL'), 30_000);
    await java;
    clearTimeout(lastResort);
    await rm(folder, { recursive: true, force: true });
  }

  async function answer() {
    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      if (line.value.startsWith('answer ')) return JSON.parse(line.value.slice('answer '.length));
    }
    const { shortMessage } = await java;
    const log = await readFile(logFile, 'utf8');
    await stop();
    throw new Error(`${shortMessage}\n${log.slice(-4000)}`);
  }

  const { uri, nameNodes, resourceManager } = await answer();
  return {
    /** The root of the file system, with no closing slash. */
    uri: uri as string,
    storage: { hdfs: { nameNodes: nameNodes as string[] } },
    /** YARN's web and REST address, where YARN runs. */
    resourceManager: resourceManager as string | null,
    /** For HADOOP_CONF_DIR. */
    confDir: join(folder, 'conf'),
    logFile,
    async command(name: Command, nameNode = 0) {
      java.stdin.write(`${name} ${nameNode}\n`);
      await answer();
    },
    stop,
  };
}

export const startHdfs = (settings = {}) => start('hdfs', settings);

/** Two NameNodes, of which the first is active. */
export const startHaHdfs = (settings = {}) => start('ha', settings);

/** HDFS, and YARN with one NodeManager of 8 GB. */
export const startYarn = (settings = {}) => start('yarn', { ...YARN_SETTINGS, ...settings });
