import { ClusterError } from '../../cluster-error.js';
import type { Store } from '../store.js';
import { locate, sortedByUri } from '../uri.js';
import { explain, type Diagnosis, type Service } from './failures.js';

export interface StoredObject {
  readonly key: string;
  readonly bytes: number;
  readonly modified: Date;
}

/** What S3 and GCS each supply. Every call rejects with the SDK's own error, a missing object included. */
export interface Objects {
  readonly service: Service;
  get(bucket: string, key: string, offset: number): Promise<Uint8Array>;
  put(bucket: string, key: string, content: Buffer): Promise<void>;
  head(bucket: string, key: string): Promise<StoredObject>;
  list(bucket: string, prefix: string): Promise<StoredObject[]>;
  /** Missing keys are no error. */
  delete(bucket: string, keys: readonly string[]): Promise<void>;
  diagnose(error: unknown): Diagnosis;
}

const prefixOf = (key: string): string => (key === '' ? '' : `${key}/`);

/** Files and folders on top of a flat map from keys to objects. */
export function objectStore(objects: Objects): Store {
  /** `answers` holds the result for each HTTP status that is no failure of this action. */
  async function attempt<T>(
    action: string,
    uri: string,
    call: (bucket: string, key: string, root: string) => Promise<T>,
    answers: ReadonlyMap<number | undefined, T> = new Map(),
  ): Promise<T> {
    const { root, authority, path } = locate(uri);
    if (authority === '') {
      throw new ClusterError('storage-uri-invalid', `${uri} names no bucket.`, `Write it as ${root}bucket/path.`);
    }
    try {
      return await call(authority, path, root);
    } catch (error) {
      if (error instanceof ClusterError) throw error;
      const diagnosis = objects.diagnose(error);
      if (answers.has(diagnosis.status)) return answers.get(diagnosis.status) as T;
      throw explain(`Could not ${action} ${uri}`, diagnosis, objects.service);
    }
  }

  return {
    read: (uri, offset = 0) =>
      attempt<Uint8Array | undefined>(
        'read',
        uri,
        async (bucket, key) => (key === '' ? undefined : objects.get(bucket, key, offset)),
        new Map([
          [404, undefined],
          [416, new Uint8Array()],
        ]),
      ),

    write: (uri, content) =>
      attempt('write', uri, (bucket, key) => {
        if (key === '') throw new ClusterError('storage-uri-invalid', `${uri} names no file.`, 'Add a path to it.');
        return objects.put(bucket, key, Buffer.from(content));
      }),

    stat: (uri) =>
      attempt(
        'look up',
        uri,
        async (bucket, key) => {
          if (key === '') return undefined;
          const { bytes, modified } = await objects.head(bucket, key);
          return { uri, bytes, modified };
        },
        new Map([[404, undefined]]),
      ),

    list: (folder) =>
      attempt('list', folder, async (bucket, key, root) => {
        // Hadoop's connectors and the consoles mark a folder with an empty object whose key ends in a slash.
        const files = (await objects.list(bucket, prefixOf(key))).filter((object) => !object.key.endsWith('/'));
        return sortedByUri(files.map(({ key, bytes, modified }) => ({ uri: `${root}/${key}`, bytes, modified })));
      }),

    remove: (uri) =>
      attempt('remove', uri, async (bucket, key) => {
        const below = (await objects.list(bucket, prefixOf(key))).map((object) => object.key);
        await objects.delete(bucket, key === '' ? below : [key, ...below]);
      }),
  };
}
