/** Cleans up a local Spark's processes and temporary files, even if this process is killed. */
import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { packagePath } from '../../shared/package-path.js';
import { envVar } from '../../shared/environment.js';

/** A new folder for all temporary files of Python and the JVM, and the variables that send them there. */
export function temporaryFolder(): { folder: string; env: Record<string, string> } {
  // Spark splits this path at spaces and commas, and takes it for a URI.
  const parent = /^[\w./+-]+$/.test(tmpdir()) ? tmpdir() : '/tmp';
  const folder = mkdtempSync(join(parent, 'recloom-spark-'));
  const options = `-Djava.io.tmpdir=${folder} ${envVar('SPARK_SUBMIT_OPTS') ?? ''}`;
  return { folder, env: { TMPDIR: folder, SPARK_SUBMIT_OPTS: options } };
}

export interface TemporaryFolders {
  /** Folders that go when the job has ended. */
  readonly scratch?: readonly string[];
  /** Folders that this process removes by itself, unless it is killed. */
  readonly own?: readonly string[];
}

/** Returns a function that removes the scratch. If this process dies first, the watchdog kills and removes all. */
export function startWatchdog(
  group: number | undefined,
  { scratch = [], own = [] }: TemporaryFolders,
): () => Promise<void> {
  const script = packagePath('templates', 'local', 'watch.sh');
  const options = { stdio: ['pipe', 'ignore', 'ignore'], detached: true, reject: false } as const;
  const watchdog =
    group === undefined ? undefined : execa('/bin/sh', [script, String(group), ...scratch, ...own], options);
  return async () => {
    // A failed removal must not fail the run.
    await Promise.allSettled(scratch.map((folder) => rm(folder, { recursive: true, force: true, maxRetries: 3 })));
    watchdog?.kill('SIGKILL');
    await watchdog;
  };
}
