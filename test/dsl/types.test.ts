import { expect, test } from '@jest/globals';
import { execa } from 'execa';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../shared/package-path.js';
import { folderWith } from '../support/cli.js';

test('right uses type-check, each mistake is an error, and inferred types read plainly', async () => {
  const config = {
    extends: packagePath('tsconfig.json'),
    compilerOptions: {
      noEmit: false,
      declaration: true,
      emitDeclarationOnly: true,
      outDir: 'out',
      typeRoots: [packagePath('node_modules/@types')],
    },
    include: [packagePath('test/dsl/fixtures')],
    exclude: [],
  };
  const folder = folderWith({ 'tsconfig.json': JSON.stringify(config) });
  const { stdout } = await execa(process.execPath, [packagePath('node_modules/typescript/bin/tsc'), '-p', folder], {
    reject: false,
  });
  expect(stdout).toBe('');

  // A declaration spells a type as a hover does.
  const declared = (file) => readFileSync(join(folder, 'out/test/dsl/fixtures', file), 'utf8').replace(/\s+/g, ' ');
  expect(declared('tables.d.ts')).toContain('left: Table<{ who: string; n: number | null; id: bigint | null; }>');
  expect(declared('tables.d.ts')).toContain(
    'totals: Table<{ who: string; rows: number; total: bigint; mean: number; }>',
  );
  expect(declared('tables.d.ts')).toContain('Interactions<{ user: string; item: bigint; value: number; time: Date; }>');
  // A user's own declarations can name only what the package exports.
  expect(declared('models.d.ts')).not.toMatch(/import\("\./);
  expect(declared('study.d.ts')).not.toMatch(/import\("\./);
});
