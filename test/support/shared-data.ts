import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe } from '@jest/globals';
import { packagePath } from '../../shared/package-path.js';

/** A file of the public data sets, which lie beside the repository and are never copied into it. */
export const sharedData = (name) => resolve(packagePath(), '../shared/data', name);

export const describeWithSharedData = existsSync(sharedData('.'))
  ? describe
  : (name, body) => describe.skip(`${name} (skipped: ../shared/data is absent)`, body);
