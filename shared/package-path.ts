import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

function findPackageRoot(folder: string): string {
  if (existsSync(join(folder, 'jobs', 'recloom_jobs'))) return folder;
  if (dirname(folder) === folder) throw new Error('This copy of recloom lacks its jobs/ folder. Install it again.');
  return findPackageRoot(dirname(folder));
}

/** A file that ships with recloom, wherever this module runs from: the sources or a build. */
export function packagePath(...segments: string[]): string {
  return join(findPackageRoot(dirname(fileURLToPath(import.meta.url))), ...segments);
}
