import type { EMR } from '@aws-sdk/client-emr';
import { ClusterError } from '../../cluster-error.js';
import { AWS_SIGN_IN } from '../../stores/settings.js';
import type { EmrOptions } from './options.js';

const TIMEOUT_MS = 60_000;

/** Makes one call, once. It fails with a `ClusterError`, never with the SDK's error, which holds the signed request. */
export type Emr = <T>(call: (client: EMR) => Promise<T>) => Promise<T>;

function explain(error: unknown): ClusterError {
  const { name, message, $metadata } = error as Error & { $metadata?: { httpStatusCode?: number } };
  const status = $metadata?.httpStatusCode;
  if (name === 'CredentialsProviderError') {
    return new ClusterError('cluster-credentials-missing', 'No usable AWS credentials were found.', AWS_SIGN_IN);
  }
  if (name === 'ThrottlingException') return new ClusterError('cluster-throttled', 'EMR is throttling calls.');
  if (status === undefined || status >= 500 || status < 400) {
    return new ClusterError(
      'cluster-unavailable',
      `EMR did not answer (${status ?? message.split('\n', 1).join('')}).`,
    );
  }
  if (name === 'AccessDeniedException') return new ClusterError('cluster-denied', `EMR refused: ${message}`);
  // The message of these can quote the access key or the signature.
  if (status === 403 || /Signature|Token|UnrecognizedClient/.test(name)) {
    return new ClusterError('cluster-denied', `EMR refused the credentials (${name}).`, AWS_SIGN_IN);
  }
  if (message.startsWith('Maximum number of active steps')) return new ClusterError('cluster-queue-full', message);
  if (message.includes('may not be modified')) {
    return new ClusterError('cluster-ended', 'The cluster has ended, or is ending.', 'Name one that is running.');
  }
  return /(cluster|step) id .* is not valid/i.test(message)
    ? new ClusterError('cluster-missing', `EMR refused: ${message}`, 'Check the id and the region.')
    : new ClusterError('cluster-refused', `EMR refused: ${message}`);
}

async function connect({ region, endpoint }: EmrOptions): Promise<EMR> {
  // The warning is about later releases of the SDK than the pinned one.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  const { EMR } = await import('@aws-sdk/client-emr');
  const requestHandler = { connectionTimeout: TIMEOUT_MS, requestTimeout: TIMEOUT_MS, throwOnRequestTimeout: true };
  // EMR has no idempotency tokens, so the SDK's own retries would make a second step or cluster.
  return new EMR({ region, endpoint, requestHandler, maxAttempts: 1 });
}

export function emrApi(options: EmrOptions): Emr {
  let connecting: Promise<EMR> | undefined;
  return async (call) =>
    call(await (connecting ??= connect(options))).catch((error: unknown) => {
      throw explain(error);
    });
}
