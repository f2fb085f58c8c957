import { randomBytes } from 'node:crypto';
import { join, resolve } from 'node:path';
import { isRemote, localPath } from '../cluster/stores/uri.js';
import { cacheFolder } from '../shared/environment.js';

export const DEFAULT_ROOT = '.recloom';

export function absoluteRoot(root = DEFAULT_ROOT): string {
  return isRemote(root) ? root.replace(/(?<=[^:/]\/)\/+/g, '').replace(/\/+$/, '') : resolve(localPath(root));
}

/** Ids sort by time. */
export function newRunId(): string {
  const time = new Date()
    .toISOString()
    .replace(/[-:]|\..*/g, '')
    .replace('T', '-');
  return `${time}-${randomBytes(3).toString('hex')}`;
}

/** Where a run's job, log and report are on this machine. */
export function runFolder(root: string, run: string): string {
  return isRemote(root) ? cacheFolder('runs', run) : join(root, 'runs', run);
}
