import { readFile } from 'node:fs/promises';
import { packagePath } from '../../templates/package-path.js';

export interface Assets {
  readonly script: string;
  readonly style: string;
}

let bundled: Promise<string> | undefined;

/** A build has the page's script ready. The sources bundle it on first use, so that it is never stale. */
async function loadScript(): Promise<string> {
  if (!import.meta.url.endsWith('.ts')) return readFile(packagePath('dist', 'vendor', 'report-page.js'), 'utf8');
  const bundler = (await import(packagePath('scripts', 'bundle-page.ts'))) as { bundlePage: () => Promise<string> };
  return (bundled ??= bundler.bundlePage());
}

export async function loadAssets(): Promise<Assets> {
  const [script, style] = await Promise.all([loadScript(), readFile(packagePath('templates', 'report.css'), 'utf8')]);
  return { script, style };
}
