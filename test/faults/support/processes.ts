/** A run's processes, known by a marker in their environment, since an orphan has no ancestry. */
import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';

const allIds = () => readdirSync('/proc').filter((name) => /^\d+$/.test(name));

/** Empty once the process has ended. */
function about(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

function describe(pid) {
  const [state, parent] = about(pid, 'stat').split(') ').at(-1).split(' ');
  return { pid: Number(pid), parent: Number(parent), state, command: about(pid, 'cmdline').replaceAll('\0', ' ') };
}

export function newMarker() {
  const marker = randomUUID();
  const older = new Set(allIds());
  const isMarked = (pid) => !older.has(pid) && about(pid, 'environ').includes(marker);
  return { env: { RECLOOM_FAULTS_MARKER: marker }, processes: () => allIds().filter(isMarked).map(describe) };
}

export function sharedMemoryOf(processes) {
  return processes.flatMap(({ pid }) => about(pid, 'maps').match(/\/dev\/shm\/\S+/g) ?? []);
}

const isJava = (name) => (each) => /^\S*java /.test(each.command) && each.command.includes(name);
const isDaemon = ({ command }) => command.includes('pyspark.daemon');

/** Each finds its process among a run's, if it is there yet. */
export const ROLES = {
  CLI: (all) => all.find(({ command }) => command.includes('cli/main.js')),
  driver: (all) => all.find(({ command }) => command.includes('/job.py')),
  JVM: (all) => all.filter(isJava('SparkSubmit')).find(({ command }) => !command.includes('launcher.Main')),
  executor: (all) => all.find(isJava('CoarseGrainedExecutorBackend')),
  // A worker is a fork of the daemon. An idle one would not be missed.
  worker(all) {
    const daemons = all.filter(isDaemon);
    return daemons.find(({ parent, state }) => state === 'R' && daemons.some(({ pid }) => pid === parent));
  },
};
