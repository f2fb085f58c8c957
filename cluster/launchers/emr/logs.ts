import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import type { RemoteJob } from '../remote/job.js';
import type { Emr } from './api.js';
import { stepOf } from './creating.js';
import type { EmrOptions } from './options.js';
import { describeCluster } from './state.js';

async function unzipped(job: RemoteJob, uris: readonly string[]): Promise<string | undefined> {
  const contents = await Promise.all(uris.map((uri) => job.store.read(uri)));
  // An empty log may never be uploaded.
  const parts = await Promise.all(contents.filter((part) => part !== undefined).map((part) => promisify(gunzip)(part)));
  return parts.length > 0 ? parts.join('\n') : undefined;
}

/** The step's output; for a new cluster on which it never ran, that of a node's bootstrap. */
export async function readLog(job: RemoteJob, emr: Emr, options: EmrOptions): Promise<string | undefined> {
  const ids = await stepOf(job, emr, options);
  if (ids === undefined) return undefined;
  if (job.record.ids.logs === undefined) await describeCluster(job, emr, ids.ClusterId);
  const { logs } = job.record.ids;
  if (logs === undefined) return undefined;
  const step = await unzipped(
    job,
    ['stderr', 'stdout'].map((name) => `${logs}/steps/${ids.StepId ?? ''}/${name}.gz`),
  );
  if (step !== undefined || job.record.bootstrap === undefined) return step;
  const uris = (await job.store.list(`${logs}/node`)).map(({ uri }) => uri);
  const setup = await unzipped(
    job,
    uris.filter((uri) => uri.endsWith('/bootstrap-actions/1/stderr.gz')),
  );
  // A successful bootstrap's log must not be mistaken for the step's, which has not arrived yet.
  return setup?.includes('ERROR') ? setup : undefined;
}
