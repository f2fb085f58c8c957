import { ClusterError } from '../cluster-error.js';
import type { StoredFile } from './store.js';

export interface Location {
  /** The scheme and authority as written, such as `s3://bucket`. */
  readonly root: string;
  readonly authority: string;
  /** With no slash at either end. Empty for the root. */
  readonly path: string;
}

/** The URI's scheme in lower case, or `file` for a plain path. */
export function schemeOf(uri: string): string {
  return /^([a-z][a-z\d+.-]*):\/\//i.exec(uri)?.[1]?.toLowerCase() ?? 'file';
}

export function isRemote(uri: string): boolean {
  return schemeOf(uri) !== 'file';
}

export function localPath(uri: string): string {
  return uri.replace(/^file:\/\//, '');
}

/** Splits a URI as Hadoop does: the path is literal text, so `%`, `?` and `#` mean nothing special. */
export function locate(uri: string): Location {
  const [scheme = '', , authority = '', ...names] = uri.split('/');
  // A secret key can hold a slash, so that its @ lies beyond the authority.
  if (authority.includes('@') || (/:(?!\d+$)[^\]]*$/.test(authority) && uri.includes('@'))) {
    throw new ClusterError(
      'storage-uri-invalid',
      `One of the ${scheme}// URIs holds a user name or a secret, which would end up in scripts and logs.`,
      'Remove all up to the @. Credentials come from the environment or the storage options.',
    );
  }
  if (names.some((name) => name === '.' || name === '..')) {
    throw new ClusterError('storage-uri-invalid', `${uri} has . or .. in its path.`, 'Write the path in full.');
  }
  return { root: `${scheme}//${authority}`, authority, path: names.filter((name) => name !== '').join('/') };
}

export function sortedByUri(files: readonly StoredFile[]): StoredFile[] {
  return files.toSorted((a, b) => (a.uri < b.uri ? -1 : 1));
}
