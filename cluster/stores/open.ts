import { ClusterError } from '../cluster-error.js';
import { fileStore } from './file.js';
import type { StorageOptions } from './options.js';
import type { Store } from './store.js';
import { schemeOf } from './uri.js';

/** The store for a URI's scheme. Only that store's SDK is loaded, and nothing is sent until the store is used. */
export async function openStore(uri: string, options: StorageOptions = {}): Promise<Store> {
  const scheme = schemeOf(uri);
  switch (scheme) {
    case 'file':
      return fileStore;
    case 'hdfs':
      return (await import('./hdfs/store.js')).hdfsStore(options.hdfs ?? {});
    case 's3':
    case 's3a':
      return (await import('./objects/s3.js')).s3Store(options.s3 ?? {});
    case 'gs':
      return (await import('./objects/gcs.js')).gcsStore(options.gcs ?? {});
    default:
      throw new ClusterError(
        'storage-uri-invalid',
        `There is no store for ${scheme}:// URIs.`,
        'Use a local path, or a URI that starts with hdfs://, s3:// or gs://.',
      );
  }
}
