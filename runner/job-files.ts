import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import type { CompiledJob } from '../compiler/compile.js';
import { packagePath } from '../shared/package-path.js';

// A fixed local time, which is what a zip stores, so that the same sources give the same bytes in every zone.
const ZIP_TIME = new Date(2000, 0, 1);

let runtime: Promise<Uint8Array> | undefined;

async function zipRuntime(): Promise<Uint8Array> {
  const folder = packagePath('jobs', 'recloom_jobs');
  const names = (await readdir(folder, { recursive: true })).filter((name) => name.endsWith('.py')).sort();
  const entries = names.map(async (name) => [`recloom_jobs/${name}`, await readFile(join(folder, name))] as const);
  return zipSync(Object.fromEntries(await Promise.all(entries)), { level: 0, mtime: ZIP_TIME });
}

async function requirements(extras: readonly string[]): Promise<string> {
  const locks = ['core', ...extras].map((name) => readFile(packagePath('jobs', 'requirements', `${name}.txt`), 'utf8'));
  const lines = (await Promise.all(locks)).flatMap((lock) => lock.trim().split('\n'));
  return `${[...new Set(lines)].sort().join('\n')}\n`;
}

/** Writes `job.py` and all that it needs. */
export async function writeJob(job: CompiledJob, folder: string): Promise<void> {
  runtime ??= zipRuntime();
  const files = {
    'job.py': job.script,
    'recloom_jobs.zip': await runtime,
    'requirements.txt': await requirements(job.extras),
  };
  await mkdir(folder, { recursive: true });
  await Promise.all(Object.entries(files).map(([name, content]) => writeFile(join(folder, name), content)));
}
