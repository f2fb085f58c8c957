import type { Launcher } from '../launcher.js';
import { remoteLauncher } from '../remote/launcher.js';
import type { Platform } from '../remote/platform.js';
import { ON_YARN } from '../remote/properties.js';
import { type Dataproc, dataprocApi } from './api.js';
import { batch } from './batches.js';
import { jobOnCluster, type Work } from './jobs.js';
import { checkDataprocOptions, type DataprocOptions } from './options.js';
import { outputIsComplete, readOutput } from './output.js';
import { jobOnOwnCluster } from './own-cluster.js';
import { probe } from './probe.js';

function workFor(api: Dataproc, options: DataprocOptions): [label: string, work: Work] {
  if (options.serverless) return ['Dataproc Serverless', batch(api, options, options.serverless)];
  if (typeof options.cluster === 'string') return [`Dataproc cluster ${options.cluster}`, jobOnCluster(api, options)];
  return ['a new Dataproc cluster', jobOnOwnCluster(api, options, options.cluster)];
}

/** Google Cloud Dataproc: an existing cluster, one made for the run, or a Serverless batch. */
export function dataproc(options: DataprocOptions): Launcher {
  checkDataprocOptions(options);
  const api = dataprocApi(options);
  const [label, work] = workFor(api, options);
  const platform: Platform = {
    ...work,
    label: `${label} in ${options.project}/${options.region}`,
    pollSeconds: 5,
    properties: options.serverless ? {} : ON_YARN,
    cloudStore: 'gs',
    localFiles: 'unseen',
    needsRemoteRoot: true,
    makesCluster: typeof options.cluster === 'object',
    probe: () => probe(api, options),
    async log(job) {
      if (job.record.ids.output === undefined) await work.state(job);
      return readOutput(job);
    },
    logIsComplete: outputIsComplete,
  };
  return remoteLauncher(platform, options);
}
