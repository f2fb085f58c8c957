import { constants, existsSync } from 'node:fs';
import { access, stat, statfs } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { ClusterError } from '../cluster-error.js';
import { openStore } from '../stores/open.js';
import type { StorageOptions } from '../stores/options.js';
import { localPath, schemeOf } from '../stores/uri.js';
import { type Finding, gigabytes } from './probe.js';

const LOW_DISK_BYTES = 2 * 2 ** 30;
const MIN_DISK_BYTES = 100 * 2 ** 20;

function nearestExisting(path: string): string {
  return existsSync(path) ? path : nearestExisting(dirname(path));
}

/** Whether a folder on this machine can be written to, or made. */
export async function probeWritable(folder: string, fix: string): Promise<Finding> {
  const existing = nearestExisting(folder);
  const refusal = (why: string): ClusterError =>
    new ClusterError('storage-denied', `${folder} cannot be written to: ${existing} ${why}.`, fix);
  if (!(await stat(existing)).isDirectory()) throw refusal('is a file');
  await access(existing, constants.W_OK | constants.X_OK).catch(() => Promise.reject(refusal('is read-only')));
  return { message: `${folder} ${existing === folder ? 'can be written to' : 'can be made'}.` };
}

/** A folder in any store. Of a remote one, a prefix that holds nothing is listed, which costs one request. */
export async function probeFolder(uri: string, storage: StorageOptions | undefined): Promise<Finding> {
  if (schemeOf(uri) === 'file') {
    return probeWritable(resolve(localPath(uri)), 'Choose another folder, or change its rights.');
  }
  await (await openStore(uri, storage)).list(`${uri.replace(/\/+$/, '')}/doctor`);
  return { message: `${uri} can be listed.` };
}

/** The fullest of the disks that these folders are on, or would be. */
export async function probeDisks(folders: readonly string[]): Promise<Finding> {
  const disks = await Promise.all(
    folders.map(async (folder) => {
      const { bavail, bsize } = await statfs(nearestExisting(folder));
      return { folder, free: bavail * bsize };
    }),
  );
  const { folder, free } = disks.reduce((least, disk) => (disk.free < least.free ? disk : least));
  const message = `${gigabytes(free)} are free for ${folder}.`;
  const fix = 'Make room, as with `recloom gc`, or put the root, RECLOOM_CACHE or TMPDIR on another disk.';
  if (free < MIN_DISK_BYTES) throw new ClusterError('disk-full', message, fix);
  return { message, ...(free < LOW_DISK_BYTES && { fix }) };
}
