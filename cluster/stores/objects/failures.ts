import type { ErrorCode } from '../../../shared/error-codes.js';
import { ClusterError } from '../../cluster-error.js';

/** What is safe to show of an SDK's error. The error itself is never passed on: it holds the signed request. */
export interface Diagnosis {
  readonly detail: string;
  readonly status?: number | undefined;
  /** Node's code for a network failure. */
  readonly networkCode?: string | undefined;
  readonly lacksCredentials?: boolean;
}

export interface Service {
  /** Its key in the storage options. */
  readonly option: 's3' | 'gcs';
  readonly howToSignIn: string;
}

export function explain(what: string, diagnosis: Diagnosis, { option, howToSignIn }: Service): ClusterError {
  const { status, networkCode, lacksCredentials } = diagnosis;
  const detail = diagnosis.detail.split('\n', 1).join('').slice(0, 300);
  const failure = (code: ErrorCode, cause: string, fix?: string): ClusterError =>
    new ClusterError(code, `${what}: ${cause}`, fix);

  if (lacksCredentials) return failure('storage-credentials-missing', 'no usable credentials were found.', howToSignIn);
  if (status === 401 || status === 403) {
    return failure('storage-denied', `access was denied (${detail}).`, `Check the account's rights. ${howToSignIn}`);
  }
  // A missing object is an answer, not a failure, so a 404 that gets here is about the bucket.
  if (status === 404) {
    return failure('storage-bucket-missing', 'there is no such bucket.', 'Check its name, or create it.');
  }
  if (status === 429 || (status !== undefined && status >= 500)) {
    return failure('storage-unavailable', `the server kept answering ${status}.`, 'Try again later.');
  }
  if (networkCode === 'ETIMEDOUT') {
    const fix = `Check the network, or raise ${option}.timeoutSeconds.`;
    return failure('storage-timeout', 'the server did not answer in time.', fix);
  }
  if (networkCode !== undefined) {
    const fix = `Check the network and ${option}.endpoint.`;
    return failure('storage-unreachable', `the server cannot be reached (${networkCode}).`, fix);
  }
  return failure('storage-failed', detail);
}

/** An SDK that wraps Node's error may keep its code only in the text. */
export function networkCodeOf(code: unknown, message: string): string | undefined {
  const network = /\bE(CONN[A-Z]+|(HOST|NET)UNREACH|NOTFOUND|AI_AGAIN|PIPE|TIMEDOUT)\b/;
  return network.exec(typeof code === 'string' ? code : message)?.[0];
}
