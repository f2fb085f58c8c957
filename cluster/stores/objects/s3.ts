import { paginateListObjectsV2, S3, type S3ClientConfig } from '@aws-sdk/client-s3';
import type { S3Options } from '../options.js';
import { AWS_SIGN_IN, serverAddress, timeoutMs } from '../settings.js';
import type { Store } from '../store.js';
import { type Diagnosis, networkCodeOf } from './failures.js';
import { objectStore, type StoredObject } from './store.js';

const KEYS_PER_DELETE = 1000;

type S3Error = Error & { code?: unknown; $metadata?: { httpStatusCode?: number } };

async function connect({ region, endpoint, timeoutSeconds }: S3Options): Promise<S3> {
  // The warning is about later releases of the SDK than the pinned one.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  const timeout = timeoutMs(timeoutSeconds, 's3.timeoutSeconds');
  const config: S3ClientConfig = {
    followRegionRedirects: true,
    requestHandler: { connectionTimeout: timeout, socketTimeout: timeout },
    ...(endpoint !== undefined && {
      endpoint: serverAddress(endpoint, 's3.endpoint'),
      forcePathStyle: true,
      // Many S3-compatible servers lack the newer checksums.
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
    }),
  };
  // Any region will do as a start, since S3 redirects to the bucket's own.
  return new S3({ ...config, region: region ?? (await new S3(config).config.region().catch(() => 'us-east-1')) });
}

function diagnose(error: unknown): Diagnosis {
  const { name, message, code, $metadata } = error as S3Error;
  const status = $metadata?.httpStatusCode;
  return {
    // The message of a refusal can quote the access key or the signature.
    detail: status === undefined ? message : `${name}, HTTP ${status}`,
    status,
    networkCode: networkCodeOf(code, message) ?? (name === 'TimeoutError' ? 'ETIMEDOUT' : undefined),
    lacksCredentials: name === 'CredentialsProviderError',
  };
}

export async function s3Store(options: S3Options): Promise<Store> {
  const client = await connect(options);
  return objectStore({
    service: { option: 's3', howToSignIn: AWS_SIGN_IN },
    diagnose,

    async get(Bucket, Key, offset) {
      const { Body } = await client.getObject({ Bucket, Key, Range: offset > 0 ? `bytes=${offset}-` : undefined });
      return (await Body?.transformToByteArray()) ?? new Uint8Array();
    },

    async put(Bucket, Key, Body) {
      await client.putObject({ Bucket, Key, Body });
    },

    async head(Bucket, Key) {
      const { ContentLength = 0, LastModified = new Date(0) } = await client.headObject({ Bucket, Key });
      return { key: Key, bytes: ContentLength, modified: LastModified };
    },

    async list(Bucket, Prefix) {
      const objects: StoredObject[] = [];
      for await (const { Contents = [] } of paginateListObjectsV2({ client }, { Bucket, Prefix })) {
        for (const { Key = '', Size = 0, LastModified = new Date(0) } of Contents) {
          objects.push({ key: Key, bytes: Size, modified: LastModified });
        }
      }
      return objects;
    },

    async delete(Bucket, keys) {
      for (let start = 0; start < keys.length; start += KEYS_PER_DELETE) {
        const Objects = keys.slice(start, start + KEYS_PER_DELETE).map((Key) => ({ Key }));
        // The answer is 200 even when single keys were refused.
        const [refusal] = (await client.deleteObjects({ Bucket, Delete: { Objects, Quiet: true } })).Errors ?? [];
        if (refusal) {
          const $metadata = { httpStatusCode: refusal.Code === 'AccessDenied' ? 403 : 200 };
          throw Object.assign(new Error(), { name: `${refusal.Code ?? 'Error'} for ${refusal.Key ?? ''}`, $metadata });
        }
      }
    },
  });
}
