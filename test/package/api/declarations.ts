import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { packagePath } from '../../../shared/package-path.js';

/** What both entry points export, with every type that it reaches. Comments are no promise, and are left out. */
export function declarations() {
  const folder = mkdtempSync(join(tmpdir(), 'recloom-api-'));
  const entry = packagePath('test/package/api/entry.d.ts');
  const compilerOptions = {
    target: 'es2023',
    module: 'nodenext',
    lib: ['es2023'],
    types: ['node'],
    strict: true,
    skipLibCheck: true,
  };
  const config = ExtractorConfig.prepare({
    configObject: {
      projectFolder: packagePath(),
      mainEntryPointFilePath: entry,
      compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
      apiReport: { enabled: true, reportFolder: folder, reportTempFolder: folder, includeForgottenExports: true },
      newlineKind: 'lf',
      messages: { compilerMessageReporting: { default: { logLevel: 'error' } } },
    },
    configObjectFullPath: undefined,
    packageJsonFullPath: packagePath('package.json'),
  });
  try {
    const errors = [];
    function messageCallback(message) {
      if (message.logLevel === 'error') errors.push(message.formatMessageWithLocation(packagePath()));
      message.handled = true;
    }
    Extractor.invoke(config, { localBuild: true, messageCallback });
    if (errors.length > 0) throw new Error(`The declarations cannot be read:\n${errors.join('\n')}`);
    const [, code] = /^```ts\n([^]*)^```/m.exec(readFileSync(join(folder, 'recloom.api.md'), 'utf8'));
    return `${code.replace(/^ *\/\/.*\n/gm, '').trim()}\n`;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
