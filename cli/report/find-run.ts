import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { cacheFolder } from '../../cluster/cache-folder.js';
import type { Report } from '../../report/types.js';
import { readReport } from '../../runner/record.js';
import { absoluteRoot, runFolder } from '../../runner/root.js';
import { UsageError } from '../exit.js';

/** By the files' times, since two ids from one second do not sort. */
async function newestIn(folders: readonly string[]): Promise<string | undefined> {
  const listings = folders.map(async (folder) =>
    (await readdir(folder).catch(() => [])).map((run) => join(folder, run, 'report.json')),
  );
  const files = (await Promise.all(listings)).flat().filter((file) => existsSync(file));
  const timed = await Promise.all(files.map(async (file) => ({ file, time: (await stat(file)).mtimeMs })));
  return timed.sort((a, b) => b.time - a.time)[0]?.file;
}

/** A run whose root is on a cluster has its folder in the cache, so that is searched too unless a root is named. */
export async function findRun(run: string, root: string | undefined): Promise<{ report: Report; folder: string }> {
  const folders = [runFolder(absoluteRoot(root), ''), ...(root === undefined ? [cacheFolder('runs')] : [])];
  const candidates = [...folders.map((folder) => join(folder, run)), resolve(run)].map((each) =>
    join(each, 'report.json'),
  );
  const file =
    run === 'latest'
      ? await newestIn(folders)
      : [...candidates, ...(run.endsWith('.json') ? [resolve(run)] : [])].find((each) => existsSync(each));
  if (file === undefined) {
    const newest = await newestIn(folders);
    const fix = newest ? `The latest is ${dirname(newest)}.` : 'Run a pipeline first, or check --root.';
    throw new UsageError(`There is no ${run === 'latest' ? 'run' : `run '${run}'`} in ${absoluteRoot(root)}.\n${fix}`);
  }
  const report = await readReport(file);
  if (!report)
    throw new UsageError(
      `${file} is damaged, or is no report of this version of recloom.\nRun the pipeline again: what finished is kept.`,
    );
  return { report, folder: dirname(file) };
}
