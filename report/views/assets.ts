import { readFile } from 'node:fs/promises';
import { packagePath } from '../../shared/package-path.js';

export interface Assets {
  readonly script: string;
  readonly style: string;
}

/** Later ones override earlier ones. */
const SHEETS = ['colours', 'layout', 'blocks', 'tables', 'charts', 'phone', 'print'];

let bundled: Promise<string> | undefined;

/** A build has the page's script ready. The sources bundle it on first use, so that it is never stale. */
async function loadScript(): Promise<string> {
  if (!import.meta.url.endsWith('.ts')) return readFile(packagePath('dist', 'vendor', 'report-page.js'), 'utf8');
  const bundler = (await import(packagePath('scripts', 'bundle-page.ts'))) as { bundlePage: () => Promise<string> };
  return (bundled ??= bundler.bundlePage());
}

export async function loadAssets(): Promise<Assets> {
  const sheets = SHEETS.map((name) => readFile(packagePath('templates', 'report', `${name}.css`), 'utf8'));
  const [script, ...styles] = await Promise.all([loadScript(), ...sheets]);
  return { script, style: styles.join('') };
}
