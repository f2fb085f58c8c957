import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describeReport } from '../document/document.js';
import type { Report } from '../types.js';
import { loadAssets } from './assets.js';
import { htmlReport } from './html.js';
import { markdownReport } from './markdown.js';

/** Writes report.md and report.html. Gives the page's path. */
export async function writeViews(report: Report, folder: string): Promise<string> {
  const document = describeReport(report);
  const page = join(folder, 'report.html');
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, 'report.md'), markdownReport(document));
  await writeFile(page, htmlReport(document, await loadAssets()));
  return page;
}
