import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { mkdir, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import type { Store, StoredFile } from './store.js';
import { localPath, sortedByUri } from './uri.js';

async function unlessMissing<T>(action: Promise<T>): Promise<T | undefined> {
  try {
    return await action;
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'EISDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}

async function statFile(uri: string): Promise<StoredFile | undefined> {
  const found = await unlessMissing(stat(localPath(uri)));
  return found?.isFile() ? { uri, bytes: found.size, modified: new Date(found.mtimeMs) } : undefined;
}

/** Lists folder by folder, since Node's recursive listing fails as a whole if a folder vanishes meanwhile. */
async function filesBelow(folder: string): Promise<StoredFile[]> {
  const entries = (await unlessMissing(readdir(localPath(folder), { withFileTypes: true }))) ?? [];
  const found = entries.map(async (entry) => {
    const uri = `${folder}/${entry.name}`;
    return (entry.isDirectory() ? undefined : await statFile(uri)) ?? filesBelow(uri);
  });
  return (await Promise.all(found)).flat();
}

export const fileStore: Store = {
  read: (uri, offset = 0) => unlessMissing(buffer(createReadStream(localPath(uri), { start: offset }))),

  async write(uri, content) {
    const path = localPath(uri);
    const temporary = join(dirname(path), `.${randomUUID()}.tmp`);
    await mkdir(dirname(path), { recursive: true });
    try {
      await writeFile(temporary, content);
      await rename(temporary, path);
    } catch (error) {
      await rm(temporary, { force: true });
      throw error;
    }
  },

  stat: statFile,

  list: async (folder) => sortedByUri(await filesBelow(folder.replace(/\/$/, ''))),

  remove: (uri) => unlessMissing(rm(localPath(uri), { recursive: true, force: true })),
};
