/** Roots as releases stored them: roots/N holds a pipeline, and the root that it left. */
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../shared/package-path.js';

export const ROOTS = packagePath('test', 'formats', 'roots');
/** Stands for the root's own path in what is committed. */
export const PLACE = '/stored-root';

export const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));

export function rewriteRuns(root, change) {
  const files = filesIn(root).filter((file) => !file.startsWith(join(root, 'stages')));
  for (const file of files) writeFileSync(file, change(readFileSync(file, 'utf8')));
}

/** Copies a release's pipeline and root into a folder, as if they had been made there. */
export function restore(version, folder) {
  cpSync(join(ROOTS, version), folder, { recursive: true });
  const root = join(folder, 'root');
  rewriteRuns(root, (text) => text.replaceAll(PLACE, root));
  const [run] = readdirSync(join(root, 'runs'));
  return { root, run, report: JSON.parse(readFileSync(join(root, 'runs', run, 'report.json'), 'utf8')) };
}

/** Such as 'manifest.json 1', for each kind of file that says its format. */
export function formatsIn(root) {
  const versioned = filesIn(root).filter((file) => /\.jsonl?$/.test(file));
  const formats = versioned.map((file) => {
    const [, format] = /"format": ?(\d+)/.exec(readFileSync(file, 'utf8')) ?? [];
    return format && `${file.split('/').at(-1)} ${format}`;
  });
  return [...new Set(formats.filter(Boolean))].sort();
}
