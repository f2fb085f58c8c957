import { readFileSync } from 'node:fs';
import { packagePath } from './package-path.js';

/** The fields that recloom reads from its own package.json. */
export const manifest = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as {
  readonly version: string;
  readonly description: string;
  readonly devDependencies: Readonly<Record<string, string>>;
};
