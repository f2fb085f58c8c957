import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { packagePath } from '../../shared/package-path.js';

/** Lends a project packages from this repository, since tests cannot reach a registry. */
export function lend(project, names) {
  for (const name of names) {
    const link = join(project, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(packagePath('node_modules', name), link);
  }
}

/** Unpacks what `npm pack` makes into a project, with its declared dependencies alone. Gives the files' names. */
export async function installPacked(project) {
  const target = join(project, 'node_modules', 'recloom');
  mkdirSync(target, { recursive: true });
  const flags = ['--ignore-scripts', '--offline', '--no-update-notifier', '--silent', `--pack-destination=${project}`];
  const { stdout } = await execa('npm', ['pack', ...flags], { cwd: packagePath(), lines: true });
  const tarball = join(project, stdout.at(-1)!);
  await execa('tar', ['-xzf', tarball, '--strip-components=1', '-C', target]);
  lend(target, Object.keys(JSON.parse(readFileSync(join(target, 'package.json'), 'utf8')).dependencies));
  const listing = await execa('tar', ['-tzf', tarball], { lines: true });
  return listing.stdout.map((name) => name.replace('package/', ''));
}
