import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { ClusterError } from '../cluster-error.js';
import { download } from './ivy.js';
import type { Jar } from './pins.js';

export interface JarCache {
  /** The Spark whose Ivy does the downloading. */
  readonly sparkHome: string;
  readonly cacheFolder: string;
  /** Called before each download. */
  readonly notify: (message: string) => void;
}

async function sha256Of(path: string): Promise<string> {
  const hash = createHash('sha256');
  await pipeline(createReadStream(path), hash);
  return hash.digest('hex');
}

/** The path of a pinned jar. It gets that path only once verified, so runs can share the cache without a lock. */
export async function cachedJar(jar: Jar, { sparkHome, cacheFolder, notify }: JarCache): Promise<string> {
  const folder = resolve(cacheFolder, 'connectors');
  const name = `${jar.group}.${jar.name}-${jar.version}.jar`;
  const path = join(folder, name);
  if ((await stat(path).catch(() => undefined))?.size === jar.bytes) return path;

  notify(`Downloading ${name} (${Math.ceil(jar.bytes / 1e6)} MB) into ${folder}. This happens once.`);
  await mkdir(folder, { recursive: true });
  const temporary = await mkdtemp(join(folder, '.download-'));
  try {
    const downloaded = await download(jar, temporary, resolve(sparkHome));
    const found = await sha256Of(downloaded);
    if (found !== jar.sha256) {
      throw new ClusterError(
        'connector-checksum-mismatch',
        `The download of ${name} has the SHA-256 ${found}, not ${jar.sha256}, and was thrown away.`,
        'Try again. If it stays so, a mirror or a proxy is changing the file.',
      );
    }
    await rename(downloaded, path);
    return path;
  } finally {
    await rm(temporary, { recursive: true, force: true });
  }
}
