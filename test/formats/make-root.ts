/** For `make stored-root`: runs each roots/N/study.ts that has no root yet. */
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { thisMachine } from '../../runner/history/owner-process.js';
import { packagePath } from '../../shared/package-path.js';
import { filesIn, PLACE, rewriteRuns, ROOTS } from './stored-roots.js';

// Nothing reads these again.
const LEFT_OUT = /\.crc$|\/runs\/.*\.(py|zip|txt|log|md|html)$/;

for (const version of readdirSync(ROOTS).filter((each) => !existsSync(join(ROOTS, each, 'root')))) {
  const root = mkdtempSync(join(tmpdir(), 'recloom-'));
  const command = [packagePath('dist', 'cli', 'main.js'), 'run', 'study.ts', '--root', root];
  await execa(process.execPath, command, { cwd: join(ROOTS, version), stdio: 'inherit' });
  for (const file of filesIn(root).filter((each) => LEFT_OUT.test(each))) rmSync(file);
  rewriteRuns(root, (text) =>
    text.replaceAll(root, PLACE).replaceAll(join(ROOTS, version), `${PLACE}/..`).replaceAll(thisMachine(), 'elsewhere'),
  );
  cpSync(root, join(ROOTS, version, 'root'), { recursive: true });
  rmSync(root, { recursive: true });
}
