import { readlink, rm, symlink } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';

function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

async function isHeld(lock: string): Promise<boolean> {
  try {
    process.kill(Number(await readlink(lock)), 0);
    return true;
  } catch (error) {
    if (codeOf(error) === 'ESRCH') await rm(lock, { force: true });
    return codeOf(error) === 'EPERM';
  }
}

/** Does the work while no other process does. The lock is a link to the holder's pid, so a dead holder's is taken. */
export async function withLock<T>(
  lock: string,
  waiting: { readonly notify: () => void; readonly signal?: AbortSignal },
  work: () => Promise<T>,
): Promise<T> {
  for (;;) {
    try {
      await symlink(String(process.pid), lock);
      break;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
      if (await isHeld(lock)) waiting.notify();
      while (await isHeld(lock)) await sleep(250, undefined, { signal: waiting.signal });
    }
  }
  try {
    return await work();
  } finally {
    await rm(lock, { force: true });
  }
}
