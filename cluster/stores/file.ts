import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { mkdir, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import type { Store, StoredFile } from './store.js';

function pathOf(uri: string): string {
  return uri.replace(/^file:\/\//, '');
}

async function unlessMissing<T>(action: Promise<T>): Promise<T | undefined> {
  try {
    return await action;
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'EISDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}

async function statFile(uri: string): Promise<StoredFile | undefined> {
  const found = await unlessMissing(stat(pathOf(uri)));
  return found?.isFile() ? { uri, bytes: found.size, modified: new Date(found.mtimeMs) } : undefined;
}

export const fileStore: Store = {
  read: (uri, offset = 0) => unlessMissing(buffer(createReadStream(pathOf(uri), { start: offset }))),

  async write(uri, content) {
    const path = pathOf(uri);
    const draft = join(dirname(path), `.${randomUUID()}.tmp`);
    await mkdir(dirname(path), { recursive: true });
    await writeFile(draft, content);
    await rename(draft, path);
  },

  stat: statFile,

  async list(folder) {
    const names = (await unlessMissing(readdir(pathOf(folder), { recursive: true }))) ?? [];
    const files = await Promise.all(names.sort().map((name) => statFile(`${folder.replace(/\/$/, '')}/${name}`)));
    return files.filter((file) => file !== undefined);
  },

  remove: (uri) => unlessMissing(rm(pathOf(uri), { recursive: true, force: true })),
};
