import { lstat, lutimes, readlink, rm, symlink } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { isRunning } from './processes.js';

const HEARTBEAT_MS = 2000;
const STALE_MS = 60_000;

function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

/** The heartbeat is checked as well as the PID, which after a restart or in another container is another process's. */
async function isStale(lock: string): Promise<boolean> {
  try {
    const [owner, { mtimeMs }] = await Promise.all([readlink(lock), lstat(lock)]);
    return !isRunning(Number(owner)) || Date.now() - mtimeMs > STALE_MS;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return false;
    throw error;
  }
}

async function create(lock: string): Promise<boolean> {
  try {
    await symlink(String(process.pid), lock);
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw error;
  }
}

/**
 * Looking at a lock and removing it are two steps, between which it could become another's. So both happen under a
 * second lock, which is taken over in the same way if its owner dies.
 */
async function removeIf(lock: string, shouldRemove: (lock: string) => Promise<boolean>): Promise<void> {
  const guard = `${lock}.removal`;
  while (!(await take(guard))) await sleep(10);
  try {
    if (await shouldRemove(lock)) await rm(lock, { force: true });
  } finally {
    await rm(guard, { force: true });
  }
}

async function take(lock: string): Promise<boolean> {
  if (await isStale(lock)) await removeIf(lock, isStale);
  return create(lock);
}

async function isOwn(lock: string): Promise<boolean> {
  return (await readlink(lock)) === String(process.pid);
}

/** Runs `work` under a lock between processes. The lock is a symlink to the owner's PID, touched as a heartbeat. */
export async function withLock<T>(
  lock: string,
  waiting: { readonly notify: () => void; readonly signal?: AbortSignal },
  work: () => Promise<T>,
): Promise<T> {
  for (let tries = 0; !(await take(lock)); tries++) {
    if (tries === 0) waiting.notify();
    await sleep(250, undefined, { signal: waiting.signal });
  }
  const heartbeat = setInterval(() => void lutimes(lock, new Date(), new Date()).catch(() => undefined), HEARTBEAT_MS);
  try {
    return await work();
  } finally {
    clearInterval(heartbeat);
    // A lock that cannot be removed goes stale and is taken over, so the error must not hide the work's result.
    await removeIf(lock, isOwn).catch(() => undefined);
  }
}
