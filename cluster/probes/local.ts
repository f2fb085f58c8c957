/** What a run on this machine needs. */
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { cacheFolder } from '../../shared/environment.js';
import { checkJava } from '../launchers/java.js';
import { type LocalOptions, localSettings, machineBytes } from '../launchers/local-settings.js';
import { schemeOf } from '../stores/uri.js';
import { probeDisks, probeFolder, probeWritable } from './folders.js';
import { type Finding, gigabytes, type Probes } from './probe.js';
import { pythonProbes } from './python.js';

async function probeJava(): Promise<Finding> {
  const [, version = 'of an unknown version'] = /version "([^"]+)"/.exec(await checkJava()) ?? [];
  const isOld = parseInt(version) < 17;
  return { message: `Java ${version}.`, ...(isOld && { fix: 'That does only for Spark 3.5. Install Java 17 or 21.' }) };
}

/** Parses a size as the JVM does. */
function bytesOf(size: string): number {
  const [, amount, unit = ''] = /^(\d+)([kmgt]?)/i.exec(size) ?? [];
  return Number(amount) * 1024 ** ['', 'k', 'm', 'g', 't'].indexOf(unit.toLowerCase());
}

function probeMemory(options: LocalOptions): Finding {
  const { properties, workerBytes } = localSettings(options);
  const heap = bytesOf(properties['spark.driver.memory'] ?? '');
  const machine = machineBytes();
  const message = `Of ${gigabytes(machine)}, Spark's heap may take ${gigabytes(heap)} and native fits ${gigabytes(workerBytes)}.`;
  if (heap + workerBytes > machine)
    return { message, fix: 'That is more than there is. Lower local({ memory, workerMemory }).' };
  return { message, ...(heap < 2 ** 29 && { fix: 'Spark needs a heap of 512 MB. Raise local({ memory }).' }) };
}

export async function localProbes(options: LocalOptions, root: string, signal: AbortSignal): Promise<Probes> {
  const cache = resolve(cacheFolder());
  return {
    java: probeJava,
    ...(await pythonProbes(signal)),
    memory: () => Promise.resolve(options).then(probeMemory),
    disk: () => probeDisks([...(schemeOf(root) === 'file' ? [root] : []), cache, tmpdir()]),
    cache: () => probeWritable(cache, 'Set RECLOOM_CACHE to another folder.'),
    root: () => probeFolder(root, options.storage),
  };
}
