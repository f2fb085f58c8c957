import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from '@jest/globals';
import { execa } from 'execa';
import { packagePath } from '../../shared/package-path.js';

/** Tests are too short for the JVM's optimising compiler to pay off. */
export const QUICK_JVM = { JAVA_TOOL_OPTIONS: '-XX:TieredStopAtLevel=1' };

/** The built command, as a user runs it. */
export function recloom(args, options = {}) {
  const env = { ...QUICK_JVM, ...options.env };
  return execa(process.execPath, [packagePath('dist', 'cli', 'main.js'), ...args], { reject: false, ...options, env });
}

const folders = [];

afterAll(() => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** A new folder outside the repository with these files in it. It is removed after the test file. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'recloom-'));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}
