import { readdir, readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Metafile } from 'esbuild';

/** The licence of each package in a bundle. `base` is the folder that the bundler worked in. */
export async function licencesOf({ inputs }: Metafile, base = '.'): Promise<string> {
  const folders = Object.keys(inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const packagesBy = new Map<string, string[]>();
  for (const folder of [...new Set(folders)].sort()) {
    const file = (await readdir(resolve(base, folder))).find((name) => /^licen[cs]e/i.test(name));
    if (file === undefined) throw new Error(`${folder} has no licence file, so it cannot be bundled.`);
    const licence = await readFile(join(resolve(base, folder), file), 'utf8');
    packagesBy.set(licence, [...(packagesBy.get(licence) ?? []), folder.replace(/^.*node_modules\//, '')]);
  }
  return [...packagesBy].map(([licence, names]) => `# ${names.join(', ')}\n\n${licence}`).join('\n');
}
