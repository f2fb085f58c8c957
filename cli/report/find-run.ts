import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { Option } from 'commander';
import { cacheFolder } from '../../shared/environment.js';
import { readReportFile } from '../../report/read.js';
import type { Report } from '../../report/types.js';
import { maskSecrets } from '../../runner/save-report.js';
import { absoluteRoot, DEFAULT_ROOT, runFolder } from '../../runner/root.js';
import { UsageError } from '../exit.js';

export interface FoundRun {
  readonly report: Report;
  readonly folder: string;
}

export function findRootOption(): Option {
  const fallback = `${DEFAULT_ROOT}, and for runs on a cluster the cache`;
  return new Option('--root <uri>', `where runs are stored (default: ${fallback})`);
}

/** A run whose root is on a cluster has its folder in the cache, so that is searched too unless a root is named. */
function foldersOfRuns(root: string | undefined): string[] {
  return [runFolder(absoluteRoot(root), ''), ...(root === undefined ? [cacheFolder('runs')] : [])];
}

/** Each run's report.json, the newest first. By the files' times, since two ids from one second do not sort. */
export async function reportFiles(root: string | undefined): Promise<string[]> {
  const listings = foldersOfRuns(root).map(async (folder) =>
    (await readdir(folder).catch(() => [])).map((run) => join(folder, run, 'report.json')),
  );
  const files = (await Promise.all(listings)).flat().filter((file) => existsSync(file));
  const timed = await Promise.all(files.map(async (file) => ({ file, time: (await stat(file)).mtimeMs })));
  return timed.sort((a, b) => b.time - a.time).map(({ file }) => file);
}

function namedFile(run: string, root: string | undefined): string | undefined {
  const folders = [...foldersOfRuns(root).map((folder) => join(folder, run)), resolve(run)];
  const files = [...folders.map((each) => join(each, 'report.json')), ...(run.endsWith('.json') ? [resolve(run)] : [])];
  return files.find((each) => existsSync(each));
}

export async function findRun(run: string, root: string | undefined): Promise<FoundRun> {
  const file = run === 'latest' ? (await reportFiles(root))[0] : namedFile(run, root);
  if (file === undefined) {
    const [newest] = await reportFiles(root);
    const fix = newest ? `The latest is ${dirname(newest)}.` : 'Run a pipeline first, or check --root.';
    throw new UsageError(`There is no ${run === 'latest' ? 'run' : `run '${run}'`} in ${absoluteRoot(root)}.\n${fix}`);
  }
  const report = await readReportFile(file);
  // Only a report that Node has concluded is without them already.
  return { report: { ...report, params: maskSecrets(report.params) }, folder: dirname(file) };
}
