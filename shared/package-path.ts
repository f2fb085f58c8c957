import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { RecloomError } from './errors.js';

function findPackageRoot(folder: string): string {
  if (existsSync(join(folder, 'jobs', 'recloom_jobs'))) return folder;
  if (dirname(folder) !== folder) return findPackageRoot(dirname(folder));
  throw new RecloomError('broken-install', 'This copy of recloom lacks its jobs/ folder. Install it again.');
}

/** A file that ships with recloom, wherever this module runs from: the sources or a build. */
export function packagePath(...segments: string[]): string {
  return join(findPackageRoot(dirname(fileURLToPath(import.meta.url))), ...segments);
}
