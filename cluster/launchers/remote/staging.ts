/** The files that a cluster runs a job from. Each lies under the hash of its content, so none ever changes. */
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { digestOf } from '../../../shared/digest.js';
import { packagePath } from '../../../shared/package-path.js';
import type { Store } from '../../stores/store.js';
import type { Submission } from '../launcher.js';
import { stagingFolder } from './locations.js';
import type { ClusterOptions } from './options.js';
import type { Platform } from './platform.js';
import { sparkSettings } from './properties.js';
import type { SubmissionRecord } from './submission-record.js';

export interface StagedFile {
  readonly uri: string;
  readonly content: Buffer;
}

/** Where bootstrap.sh puts it. */
const BOOTSTRAPPED_PYTHON = '/opt/recloom/bin/python';

// A cluster brings its own Spark.
const comesWithSpark = (requirement: string): boolean => /^(pyspark|py4j)\b/.test(requirement);

/** The packages that the job itself imports, without those that they bring along. */
export async function directPackages(extras: readonly string[]): Promise<string[]> {
  const lists = ['core', ...extras].map((name) => readFile(packagePath('jobs', 'requirements', `${name}.in`), 'utf8'));
  const names = (await Promise.all(lists)).join('\n').match(/^[a-z][\w.-]*/gim) ?? [];
  return [...new Set(names)].filter((name) => !comesWithSpark(name));
}

async function bootstrapScript(folder: string): Promise<string> {
  const lines = (await readFile(join(folder, 'requirements.txt'), 'utf8')).trim().split('\n');
  const template = await readFile(packagePath('templates', 'cluster', 'bootstrap.sh'), 'utf8');
  return template.replace('{{requirements}}', () => lines.filter((line) => !comesWithSpark(line)).join('\n'));
}

/** Builds the submission record and the files to stage. It reads only local files. */
export async function prepare(
  submission: Submission,
  options: ClusterOptions,
  platform: Platform,
): Promise<{ record: SubmissionRecord; files: StagedFile[] }> {
  const { run, name, root, folder } = submission;
  const staging = stagingFolder(submission, options, platform);
  const files: StagedFile[] = [];
  function staged(fileName: string, content: Buffer | string): string {
    const uri = `${staging}/staged/${digestOf(content, 32)}/${fileName}`;
    files.push({ uri, content: Buffer.from(content) });
    return uri;
  }

  const bootstraps = platform.makesCluster && options.python === undefined;
  const python = bootstraps ? { executable: BOOTSTRAPPED_PYTHON } : options.python;
  const { properties, args } = sparkSettings({ ...options, python }, platform.properties);
  const outbox = `${staging}/runs/${run}`;
  // Settings go in a file, since YARN and EMR rewrite arguments and limit their length.
  const settings = {
    format: 1,
    name,
    outbox,
    files: [
      staged('job.py', await readFile(join(folder, 'job.py'))),
      staged('recloom_jobs.zip', await readFile(join(folder, 'recloom_jobs.zip'))),
    ],
    args: [`--root=${root}`, `--run=${run}`, `--outbox=${outbox}`, ...args, ...submission.args],
    packages: await directPackages(submission.extras),
    archive: python && 'archive' in python ? python.archive : null,
  };
  const record: SubmissionRecord = {
    format: 1,
    run,
    pipeline: name,
    target: platform.label,
    created: new Date().toISOString(),
    folder,
    outbox,
    script: staged('launch.py', await readFile(packagePath('templates', 'cluster', 'launch.py'))),
    settings: staged('settings.json', JSON.stringify(settings, null, 2)),
    ...(bootstraps && { bootstrap: staged('bootstrap.sh', await bootstrapScript(folder)) }),
    properties,
    ids: {},
    submitted: false,
  };
  return { record, files };
}

export async function upload(files: readonly StagedFile[], store: Store): Promise<void> {
  await Promise.all(
    files.map(async ({ uri, content }) => {
      if ((await store.stat(uri))?.bytes !== content.length) await store.write(uri, content);
    }),
  );
}
