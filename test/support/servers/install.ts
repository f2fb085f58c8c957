import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { packagePath } from '../../../shared/package-path.js';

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

/** A Python of its own with the packages of a lock. */
export async function pythonWith(name: string, lock: string) {
  const folder = await installOnce(name, lock, async (draft) => {
    await execa('python3', ['-m', 'venv', draft]);
    await execa(join(draft, 'bin/python'), [
      '-m',
      'pip',
      'install',
      '--quiet',
      '--no-deps',
      '--no-compile',
      '-r',
      lock,
    ]);
  });
  return join(folder, 'bin/python');
}
