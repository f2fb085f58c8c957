import { readFileSync } from 'node:fs';
import { packagePath } from './package-path.js';

/** What this copy of recloom says of itself. */
export const manifest = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as {
  readonly version: string;
  readonly description: string;
};
