import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Option } from 'commander';
import { fileStore } from '../../cluster/stores/file.js';
import { isRemote } from '../../cluster/stores/uri.js';
import { readReportFile } from '../../report/read.js';
import type { Report } from '../../report/types.js';
import { indexRuns } from '../../runner/history/runs.js';
import { absoluteRoot, DEFAULT_ROOT } from '../../runner/root.js';
import { cacheFolder } from '../../shared/environment.js';
import { maskSecrets } from '../../shared/secrets.js';
import { UsageError } from '../exit.js';

export interface FoundRun {
  readonly report: Report;
  readonly folder: string;
}

export function findRootOption(): Option {
  const fallback = `${DEFAULT_ROOT}, and for runs on a cluster the cache`;
  return new Option('--root <uri>', `where runs are stored (default: ${fallback})`);
}

/** A run with a remote root has its folder in the cache, so the cache is searched too unless a local root is named. */
function localRoots(root: string | undefined): string[] {
  if (root === undefined) return [absoluteRoot(), cacheFolder()];
  return [isRemote(root) ? cacheFolder() : absoluteRoot(root)];
}

/** Each run's report.json, in the order of `recloom runs`. */
export async function reportFiles(root: string | undefined): Promise<string[]> {
  const runs = await indexRuns(...localRoots(root).map((uri) => ({ uri, store: fileStore })));
  return runs.flatMap(({ files }) => files.get('report.json')?.uri ?? []);
}

function namedFile(run: string, root: string | undefined): string | undefined {
  const folders = [...localRoots(root).map((each) => join(each, 'runs', run)), resolve(run)];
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
  // Mask secrets: reports written by Python still contain them.
  return { report: { ...report, params: maskSecrets(report.params) }, folder: dirname(file) };
}
