import { ClusterError } from '../cluster-error.js';

export const AWS_SIGN_IN = 'Sign in as for the AWS CLI: set AWS_PROFILE, or the AWS_* key variables.';
export const GOOGLE_SIGN_IN =
  'Sign in with `gcloud auth application-default login`, or set GOOGLE_APPLICATION_CREDENTIALS.';

const DEFAULT_TIMEOUT_SECONDS = 60;

export function timeoutMs(seconds: number | undefined, option: string): number {
  const chosen = seconds ?? DEFAULT_TIMEOUT_SECONDS;
  if (chosen > 0 && Number.isFinite(chosen)) return Math.ceil(chosen * 1000);
  throw new ClusterError('storage-options-invalid', `${option} is ${chosen}.`, 'Give a positive number of seconds.');
}

/** A server's address without a closing slash. A refused one is not repeated, as it may hold a password. */
export function serverAddress(address: string, option: string): string {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.username + url.password + url.search === '') {
    return url.origin + url.pathname.replace(/\/+$/, '');
  }
  throw new ClusterError(
    'storage-options-invalid',
    `${option} holds something other than a plain HTTP address.`,
    'Write it as http://host:port or https://host:port/path, with no user, password or query.',
  );
}
