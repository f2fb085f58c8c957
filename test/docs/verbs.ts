import { execa } from 'execa';
import { packagePath } from '../../shared/package-path.js';

/** The commander object of each verb that the built command lists, by name. */
export async function loadVerbs() {
  const { stdout } = await execa(process.execPath, [packagePath('dist/cli/main.js'), '--help']);
  const names = [...stdout.matchAll(/^ {2}([a-z]+) /gm)].map(([, name]) => name).filter((name) => name !== 'help');
  const verbs = new Map();
  for (const name of names.sort()) {
    const module = await import(packagePath('dist/cli', `${name}.js`));
    verbs.set(name, module[`${name}Command`]);
  }
  return verbs;
}
