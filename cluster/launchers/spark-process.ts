/** A local Python process that starts a JVM, and the means to end both with all their workers. */
import { appendFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import type { Readable, Writable } from 'node:stream';
import { execa } from 'execa';
import { signalGroup } from '../../shared/processes.js';
import { DISK_FULL, isDiskFull } from '../disk-full.js';
import type { Python } from '../python/environment.js';
import type { Ending } from './launcher.js';
import { startWatchdog, temporaryFolder, type TemporaryFolders } from './watchdog.js';

export interface SparkProcess {
  readonly input: Writable;
  /** What it writes to its descriptor 3, since the JVM shares its standard output. */
  readonly replies: Readable;
  readonly ending: Promise<Ending>;
  stop(): Promise<void>;
}

const GRACE_MS = 5000;

const VARIABLES = {
  SPARK_LOCAL_IP: '127.0.0.1',
  PYTHONUNBUFFERED: '1',
  // Spark already runs a task on each core, and OpenBLAS's own threads make MLlib's high ranks many times slower.
  OPENBLAS_NUM_THREADS: '1',
  // On Linux the JVM spells file names by the locale, and in ASCII if that is C or is not installed.
  ...(process.platform === 'linux' && { LC_ALL: 'C.UTF-8' }),
};

async function causeOf(
  exit: { signal?: string; code?: string },
  python: string,
  log: string,
): Promise<Ending['cause']> {
  if (exit.code !== undefined) {
    return { code: 'no-python', message: `${python} cannot be run (${exit.code}).`, fix: 'Check RECLOOM_PYTHON.' };
  }
  if (exit.signal !== undefined) {
    const fix = exit.signal === 'SIGKILL' ? 'If memory ran out, lower local({ memory, workerMemory }).' : undefined;
    return { code: 'job-killed', message: `The job was ended by ${exit.signal}.`, fix };
  }
  const text = await readFile(log, 'utf8').catch(() => '');
  if (/No space left on device|Disk quota exceeded/.test(text)) return DISK_FULL;
  const [, missing] = /^ModuleNotFoundError: No module named '(\w+)/m.exec(text) ?? [];
  if (missing === undefined) return { code: 'job-failed', message: text.trim().split('\n').at(-1) ?? '' };
  const fix = "Install the job's requirements.txt there, or unset RECLOOM_PYTHON to let recloom set up its own.";
  return { code: 'missing-package', message: `${python} lacks the package ${missing}.`, fix };
}

/** Copies the streams to the log, ignoring write errors. Returns a function that tells if a full disk truncated it. */
function keepLog(streams: readonly Readable[], log: string): () => boolean {
  let isTruncated = false;
  function append(chunk: Uint8Array | string): void {
    try {
      appendFileSync(log, chunk);
    } catch (error) {
      isTruncated ||= isDiskFull(error);
    }
  }
  append('');
  for (const stream of streams) stream.on('data', append);
  return () => isTruncated;
}

export function startSparkProcess(
  { executable, env }: Python,
  args: readonly string[],
  log: string,
  { scratch = [], own }: TemporaryFolders = {},
): SparkProcess {
  const temporary = temporaryFolder();
  // The JVM inherits the output pipes, so the process counts as ended only when the JVM has too.
  const child = execa(executable, args, {
    env: { ...env, ...VARIABLES, ...temporary.env, PYSPARK_PYTHON: executable },
    stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
    buffer: false,
    detached: true,
    reject: false,
  });
  const cleanUp = startWatchdog(child.pid, { scratch: [temporary.folder, ...scratch], own });
  const isLogTruncated = keepLog([child.stdout, child.stderr], log);

  function endGroup(): void {
    signalGroup(child.pid, 'SIGTERM');
    const force = setTimeout(signalGroup, GRACE_MS, child.pid, 'SIGKILL');
    void child.then(() => {
      clearTimeout(force);
    });
  }
  // A JVM must not outlive a driver that was killed.
  child.once('exit', endGroup);

  let stopped = false;
  const ending = child.then(async (exit): Promise<Ending> => {
    await cleanUp();
    if (!exit.failed) return { status: 'succeeded', log };
    if (stopped) return { status: 'cancelled', log };
    return { status: 'failed', log, cause: isLogTruncated() ? DISK_FULL : await causeOf(exit, executable, log) };
  });

  async function stop(): Promise<void> {
    stopped = true;
    endGroup();
    await ending;
  }
  return { input: child.stdin, replies: child.stdio[3], ending, stop };
}
