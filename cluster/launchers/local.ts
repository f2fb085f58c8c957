import { join } from 'node:path';
import { withConnectors } from '../connectors/local.js';
import { localProbes } from '../probes/local.js';
import { ensurePython } from '../python/environment.js';
import { fileStore } from '../stores/file.js';
import { withClassArchive } from './class-archive.js';
import { checkJava } from './java.js';
import type { Launcher, Submission } from './launcher.js';
import { type LocalOptions, localSettings } from './local-settings.js';
import { type SparkProcess, startSparkProcess } from './spark-process.js';

interface LocalJob {
  readonly folder: string;
  readonly process: SparkProcess;
}

/** The path of `job.py` and its arguments, for a job that writes to its own folder. */
export function localCommand({ folder, root, run, args }: Submission, workerBytes: number): string[] {
  const flags = Object.entries({ root, run, outbox: folder, 'worker-memory': workerBytes });
  return [join(folder, 'job.py'), ...flags.map(([name, value]) => `--${name}=${value}`), ...args];
}

export function propertyFlags(properties: Readonly<Record<string, string>>): string[] {
  return Object.entries(properties).map(([name, value]) => `--conf=${name}=${value}`);
}

async function start(submission: Submission, options: LocalOptions): Promise<LocalJob> {
  const { folder } = submission;
  const { properties, workerBytes } = localSettings(options);
  const java = await checkJava();
  const python = await ensurePython(submission);
  const connected = await withConnectors(properties, python, { ...submission, storage: options.storage });
  const flags = propertyFlags(withClassArchive(connected, java));
  // Plain Python rather than spark-submit, so that the job can see that all is done without starting a JVM.
  const args = [...localCommand(submission, workerBytes), ...flags];
  return {
    folder,
    process: startSparkProcess(python, args, join(folder, 'job.log'), { scratch: [join(folder, 'scratch')] }),
  };
}

/** Spark on this machine, reachable on loopback only. */
export function local(options: LocalOptions = {}): Launcher {
  const launcher: Launcher<LocalJob> = {
    label: 'local Spark',
    storage: options.storage,
    probes: (root, signal) => localProbes(options, root, signal),
    start: (submission) => start(submission, options),
    wait: (job) => job.process.ending,
    collect: (job, file, offset) => fileStore.read(join(job.folder, file), offset),
    cancel: (job) => job.process.stop(),
  };
  return launcher;
}
