import type { v1 } from '@google-cloud/dataproc';
import type { CallOptions, ClientOptions } from 'google-gax';
import type { ErrorCode } from '../../../shared/error-codes.js';
import { ClusterError } from '../../cluster-error.js';
import { GOOGLE_SIGN_IN } from '../../stores/settings.js';
import type { DataprocOptions } from './options.js';

/** The SDK's own retries take up to 15 minutes, and Ctrl-C cannot interrupt them. */
export const NO_RETRY: CallOptions = { retry: null, timeout: 60_000 };

/** By gRPC's status code. */
const FAILURES: Readonly<Record<number, ErrorCode>> = {
  3: 'cluster-refused',
  5: 'cluster-missing',
  6: 'cluster-has-it',
  7: 'cluster-denied',
  8: 'cluster-throttled',
  9: 'cluster-not-ready',
  11: 'cluster-refused',
  12: 'cluster-refused',
  16: 'cluster-denied',
};

interface Clients {
  readonly jobs: v1.JobControllerClient;
  readonly clusters: v1.ClusterControllerClient;
  readonly batches: v1.BatchControllerClient;
}

/** Makes one call, and fails with a `ClusterError`. */
export type Dataproc = <T>(call: (clients: Clients) => Promise<T>) => Promise<T>;

function noCredentials(): ClusterError {
  return new ClusterError('cluster-credentials-missing', 'No usable Google credentials were found.', GOOGLE_SIGN_IN);
}

function explain(error: unknown): ClusterError {
  const { code, message, details = message } = error as Error & { code?: unknown; details?: string };
  const detail = details.split('\n', 1).join('').slice(0, 500);
  if (message.includes('invalid_grant')) return noCredentials();
  const known = typeof code === 'number' ? FAILURES[code] : undefined;
  if (known === undefined) return new ClusterError('cluster-unavailable', `Dataproc did not answer (${detail}).`);
  return new ClusterError(known, `Dataproc refused: ${detail}`, code === 16 ? GOOGLE_SIGN_IN : undefined);
}

async function access({ project, region, endpoint, anonymous }: DataprocOptions): Promise<ClientOptions> {
  const { GoogleAuth, googleAuthLibrary, grpc } = await import('google-gax');
  // The SDK's default is the global host, which refuses every region.
  const [apiEndpoint, port] = (endpoint ?? `${region}-dataproc.googleapis.com:443`).split(':');
  const address = { apiEndpoint, port: Number(port), projectId: project };
  if (endpoint !== undefined && anonymous) {
    const authClient = new googleAuthLibrary.PassThroughClient();
    return { ...address, sslCreds: grpc.credentials.createInsecure(), authClient };
  }
  // Resolve credentials here: a client that finds none rejects promises that cannot be caught.
  const auth = new GoogleAuth({ projectId: project, scopes: 'https://www.googleapis.com/auth/cloud-platform' });
  return { ...address, authClient: await auth.getClient().catch(() => Promise.reject(noCredentials())) };
}

async function connect(options: DataprocOptions): Promise<Clients> {
  const settings = await access(options);
  const { v1 } = await import('@google-cloud/dataproc');
  return {
    jobs: new v1.JobControllerClient(settings),
    clusters: new v1.ClusterControllerClient(settings),
    batches: new v1.BatchControllerClient(settings),
  };
}

export function dataprocApi(options: DataprocOptions): Dataproc {
  let clients: Clients | undefined;
  return async (call) => {
    return call((clients ??= await connect(options))).catch((error: unknown) => {
      throw explain(error);
    });
  };
}
