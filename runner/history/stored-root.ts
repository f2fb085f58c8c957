/** Lists a local or remote root as folders of files. */
import type { Store, StoredFile } from '../../cluster/stores/store.js';

export interface StoredRoot {
  readonly uri: string;
  readonly store: Store;
}

/** Files by their paths within one folder. */
export type Folder = ReadonlyMap<string, StoredFile>;

const BATCH_SIZE = 16;

/** The folders directly in `runs` or `stages`, by name. */
export async function foldersIn({ uri, store }: StoredRoot, part: 'runs' | 'stages'): Promise<Map<string, Folder>> {
  const folders = new Map<string, Map<string, StoredFile>>();
  for (const file of await store.list(`${uri}/${part}`)) {
    const [name = '', ...path] = file.uri.slice(`${uri}/${part}/`.length).split('/');
    if (path.length > 0)
      folders.set(name, (folders.get(name) ?? new Map<string, StoredFile>()).set(path.join('/'), file));
  }
  return folders;
}

export function bytesIn(folder: Folder, prefix = ''): number {
  return [...folder].reduce((sum, [path, { bytes }]) => sum + (path.startsWith(prefix) ? bytes : 0), 0);
}

/** As `Promise.all` over a map, without sending a store thousands of requests at once. */
export async function inBatches<T, R>(entries: readonly T[], work: (entry: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (let start = 0; start < entries.length; start += BATCH_SIZE) {
    results.push(...(await Promise.all(entries.slice(start, start + BATCH_SIZE).map(work))));
  }
  return results;
}
