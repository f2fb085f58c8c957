import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { cacheFolder } from '../../shared/environment.js';

const RETENTION_MS = 7 * 24 * 60 * 60_000;

/** A path for a failed run's log that outlives the test's folder. Logs there are removed after a week. */
export async function persistentLogPath(run: string): Promise<string> {
  const folder = cacheFolder('test-logs');
  await mkdir(folder, { recursive: true, mode: 0o700 });
  // Use the file system's clock, since a test may have faked Date.
  const { mtimeMs: latest } = await stat(folder);
  const removals = (await readdir(folder)).map(async (name) => {
    if ((await stat(join(folder, name))).mtimeMs < latest - RETENTION_MS) await rm(join(folder, name));
  });
  // Another test file may be removing the same ones.
  await Promise.allSettled(removals);
  return join(folder, `${run}.log`);
}
