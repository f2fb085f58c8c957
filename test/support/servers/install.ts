import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rename, rm } from 'node:fs/promises';
import { packagePath } from '../../../templates/package-path.js';

/** The folder in .cache/ that `install` fills, once for each content of `recipe`. Safe to call from many processes. */
export async function installOnce(name: string, recipe: string, install: (folder: string) => Promise<unknown>) {
  const version = createHash('sha256')
    .update(await readFile(recipe))
    .digest('hex')
    .slice(0, 12);
  const folder = packagePath('.cache', 'servers', `${name}-${version}`);
  if (existsSync(folder)) return folder;
  await mkdir(packagePath('.cache', 'servers'), { recursive: true });
  const draft = await mkdtemp(`${folder}.draft-`);
  try {
    await install(draft);
    await rename(draft, folder).catch((error) => {
      if (!existsSync(folder)) throw error;
    });
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
  return folder;
}
