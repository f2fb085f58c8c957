import { IdempotencyStrategy, Storage, type File } from '@google-cloud/storage';
import type { GcsOptions } from '../options.js';
import { serverAddress, timeoutMs } from '../settings.js';
import type { Store } from '../store.js';
import { networkCodeOf, type Diagnosis } from './failures.js';
import { objectStore, type StoredObject } from './store.js';

const RESUMABLE_FROM_BYTES = 8 << 20;
const DELETES_AT_ONCE = 32;

type GcsError = Error & { code?: unknown; status?: number; type?: string };

function connect({ endpoint, anonymous = false, timeoutSeconds }: GcsOptions): Storage {
  return new Storage({
    // Calls on objects name no project. Without one the SDK would search for it, and fail where none is set.
    projectId: 'unused',
    ...(endpoint !== undefined && { apiEndpoint: serverAddress(endpoint, 'gcs.endpoint') }),
    useAuthWithCustomEndpoint: !anonymous,
    timeout: timeoutMs(timeoutSeconds, 'gcs.timeoutSeconds'),
    // Writing the same bytes again, or deleting again, does no harm.
    retryOptions: { idempotencyStrategy: IdempotencyStrategy.RetryAlways, maxRetries: 2 },
  });
}

function diagnose(error: unknown): Diagnosis {
  const { message, code, status, type } = error as GcsError;
  return {
    detail: message,
    status: typeof code === 'number' ? code : status,
    networkCode: type?.endsWith('-timeout') ? 'ETIMEDOUT' : networkCodeOf(code),
    lacksCredentials: /default credentials|GOOGLE_APPLICATION_CREDENTIALS|invalid_grant/.test(message),
  };
}

function describe({ name, metadata }: File): StoredObject {
  return { key: name, bytes: Number(metadata.size ?? 0), modified: new Date(metadata.updated ?? 0) };
}

export function gcsStore(options: GcsOptions): Store {
  const storage = connect(options);
  const file = (bucket: string, key: string): File => storage.bucket(bucket).file(key);
  return objectStore({
    service: {
      option: 'gcs',
      howToSignIn: 'Sign in with `gcloud auth application-default login`, or set GOOGLE_APPLICATION_CREDENTIALS.',
    },
    diagnose,

    get: async (bucket, key, offset) => (await file(bucket, key).download(offset > 0 ? { start: offset } : {}))[0],

    put: (bucket, key, content) =>
      file(bucket, key).save(content, { resumable: content.length >= RESUMABLE_FROM_BYTES, timeout: storage.timeout }),

    async head(bucket, key) {
      const found = file(bucket, key);
      await found.getMetadata();
      return describe(found);
    },

    list: async (bucket, prefix) => (await storage.bucket(bucket).getFiles({ prefix }))[0].map(describe),

    async delete(bucket, keys) {
      for (let start = 0; start < keys.length; start += DELETES_AT_ONCE) {
        const some = keys.slice(start, start + DELETES_AT_ONCE);
        await Promise.all(some.map((key) => file(bucket, key).delete({ ignoreNotFound: true })));
      }
    },
  });
}
