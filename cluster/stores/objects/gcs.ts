import { type File, IdempotencyStrategy, Storage } from '@google-cloud/storage';
import type { GcsOptions } from '../options.js';
import { GOOGLE_SIGN_IN, serverAddress, timeoutMs } from '../settings.js';
import type { Store } from '../store.js';
import { type Diagnosis, networkCodeOf } from './failures.js';
import { objectStore, type StoredObject } from './store.js';

const RESUMABLE_FROM_BYTES = 8 << 20;
const PARALLEL_DELETES = 32;

// The auth library's errors have no codes.
const NO_CREDENTIALS = /default credentials|GOOGLE_APPLICATION_CREDENTIALS|invalid_grant/;

type GcsError = Error & { code?: unknown; status?: number; type?: string; path?: string };

function connect({ endpoint, anonymous = false }: GcsOptions, timeout: number): Storage {
  return new Storage({
    // Calls on objects name no project. Without one the SDK would search for it, and fail where none is set.
    projectId: 'unused',
    ...(endpoint !== undefined && { apiEndpoint: serverAddress(endpoint, 'gcs.endpoint') }),
    useAuthWithCustomEndpoint: !anonymous,
    timeout,
    // Writing the same bytes again, or deleting again, does no harm.
    retryOptions: { idempotencyStrategy: IdempotencyStrategy.RetryAlways, maxRetries: 2 },
  });
}

function diagnose(error: unknown): Diagnosis {
  const { message, code, status, type, path } = error as GcsError;
  return {
    detail: message,
    status: typeof code === 'number' ? code : status,
    networkCode: type?.endsWith('-timeout') ? 'ETIMEDOUT' : networkCodeOf(code, message),
    // The only file that the SDK opens here is a key file.
    lacksCredentials: path !== undefined || NO_CREDENTIALS.test(message),
  };
}

function describe({ name, metadata }: File): StoredObject {
  return { key: name, bytes: Number(metadata.size ?? 0), modified: new Date(metadata.updated ?? 0) };
}

/** The SDK's own `download` waits for ever when a connection stalls or breaks after the headers. */
async function download(file: File, offset: number, timeout: number): Promise<Buffer> {
  const stream = file.createReadStream(offset > 0 ? { start: offset } : {});
  let watchdog: NodeJS.Timeout | undefined;
  stream.once('response', () => {
    watchdog = setTimeout(() => stream.destroy(Object.assign(new Error('Stalled'), { code: 'ETIMEDOUT' })), timeout);
  });
  try {
    const chunks: Buffer[] = [];
    for await (const chunk of stream) {
      chunks.push(chunk as Buffer);
      watchdog?.refresh();
    }
    return Buffer.concat(chunks);
  } finally {
    clearTimeout(watchdog);
  }
}

export function gcsStore(options: GcsOptions): Store {
  const timeout = timeoutMs(options.timeoutSeconds, 'gcs.timeoutSeconds');
  const storage = connect(options, timeout);
  const file = (bucket: string, key: string): File => storage.bucket(bucket).file(key);
  return objectStore({
    service: { option: 'gcs', howToSignIn: GOOGLE_SIGN_IN },
    diagnose,

    get: (bucket, key, offset) => download(file(bucket, key), offset, timeout),

    async put(bucket, key, content) {
      // An upload would hide a failed sign-in behind "write after a stream was destroyed". The token is cached.
      if (options.endpoint === undefined || !options.anonymous) await storage.authClient.getAccessToken();
      await file(bucket, key).save(content, { resumable: content.length >= RESUMABLE_FROM_BYTES, timeout });
    },

    async head(bucket, key) {
      const found = file(bucket, key);
      await found.getMetadata();
      return describe(found);
    },

    list: async (bucket, prefix) => (await storage.bucket(bucket).getFiles({ prefix }))[0].map(describe),

    async delete(bucket, keys) {
      for (let start = 0; start < keys.length; start += PARALLEL_DELETES) {
        const some = keys.slice(start, start + PARALLEL_DELETES);
        await Promise.all(some.map((key) => file(bucket, key).delete({ ignoreNotFound: true })));
      }
    },
  });
}
