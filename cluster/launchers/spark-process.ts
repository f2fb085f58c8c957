/** A local Python process that starts a JVM, and the means to end both with all their workers. */
import { readFile } from 'node:fs/promises';
import type { Readable, Writable } from 'node:stream';
import { execa } from 'execa';
import type { Python } from '../python/environment.js';
import type { Ending } from './launcher.js';

export interface SparkProcess {
  /** It closes when this process dies, however it dies. The other side takes that as the sign to end. */
  readonly input: Writable;
  /** What it writes to its descriptor 3, since the JVM shares its standard output. */
  readonly replies: Readable;
  readonly ending: Promise<Ending>;
  stop(): Promise<void>;
}

const GRACE_MS = 5000;
// Spark already runs a task on each core. With threads of its own, OpenBLAS makes MLlib's high ranks many times slower.
const ONE_BLAS_THREAD = { OPENBLAS_NUM_THREADS: '1' };

function signalGroup(leader: number | undefined, signal: NodeJS.Signals): void {
  try {
    if (leader !== undefined) process.kill(-leader, signal);
  } catch {
    // It has ended already.
  }
}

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
  const text = await readFile(log, 'utf8');
  const [, missing] = /^ModuleNotFoundError: No module named '(\w+)/m.exec(text) ?? [];
  if (missing === undefined) return { code: 'job-failed', message: text.trim().split('\n').at(-1) ?? '' };
  const fix = "Install the job's requirements.txt there, or unset RECLOOM_PYTHON to let recloom set up its own.";
  return { code: 'missing-package', message: `${python} lacks the package ${missing}.`, fix };
}

export function startSparkProcess({ executable, env }: Python, args: readonly string[], log: string): SparkProcess {
  // The JVM inherits the output pipes, so the process counts as ended only when the JVM has too.
  const child = execa(executable, args, {
    env: { ...env, ...ONE_BLAS_THREAD, PYSPARK_PYTHON: executable, SPARK_LOCAL_IP: '127.0.0.1', PYTHONUNBUFFERED: '1' },
    stdio: ['pipe', { file: log, append: true }, { file: log, append: true }, 'pipe'],
    buffer: false,
    detached: true,
    reject: false,
  });
  // A JVM must not outlive a driver that was killed.
  child.once('exit', () => {
    signalGroup(child.pid, 'SIGTERM');
  });

  let stopped = false;
  const ending = child.then(async (exit): Promise<Ending> => {
    if (!exit.failed) return { status: 'succeeded', log };
    return stopped
      ? { status: 'cancelled', log }
      : { status: 'failed', log, cause: await causeOf(exit, executable, log) };
  });

  async function stop(): Promise<void> {
    stopped = true;
    signalGroup(child.pid, 'SIGTERM');
    const force = setTimeout(signalGroup, GRACE_MS, child.pid, 'SIGKILL');
    await ending;
    clearTimeout(force);
  }
  return { input: child.stdin, replies: child.stdio[3], ending, stop };
}
