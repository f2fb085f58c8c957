import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe } from '@jest/globals';
import { storeContract } from './contract.js';

const folder = mkdtempSync(join(tmpdir(), 'recloom-store-'));
afterAll(() => rmSync(folder, { recursive: true }));

describe('a path', () => storeContract(() => ({ folder })));
describe('a file:// URI', () => storeContract(() => ({ folder: `file://${folder}` })));
