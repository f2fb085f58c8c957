import type { Launcher } from '../launcher.js';
import { remoteLauncher } from '../remote/launcher.js';
import type { Platform } from '../remote/platform.js';
import { ON_YARN } from '../remote/properties.js';
import { dataprocApi } from './api.js';
import { batch } from './batches.js';
import { jobOnCluster, type Work } from './jobs.js';
import { checkDataprocOptions, type DataprocOptions } from './options.js';
import { outputIsComplete, readOutput } from './output.js';
import { jobOnOwnCluster } from './own-cluster.js';

function workFor(options: DataprocOptions): [label: string, work: Work] {
  const api = dataprocApi(options);
  if (options.serverless) return ['Dataproc Serverless', batch(api, options, options.serverless)];
  if (typeof options.cluster === 'string') return [`Dataproc cluster ${options.cluster}`, jobOnCluster(api, options)];
  return ['a new Dataproc cluster', jobOnOwnCluster(api, options, options.cluster)];
}

/** Google Cloud Dataproc: an existing cluster, one made for the run, or a Serverless batch. */
export function dataproc(options: DataprocOptions): Launcher {
  checkDataprocOptions(options);
  const [label, work] = workFor(options);
  const platform: Platform = {
    ...work,
    label: `${label} in ${options.project}/${options.region}`,
    pollSeconds: 5,
    properties: options.serverless ? {} : ON_YARN,
    cloudStore: 'gs',
    localFiles: 'unseen',
    needsRemoteRoot: true,
    makesCluster: typeof options.cluster === 'object',
    async log(job) {
      if (job.ticket.ids.output === undefined) await work.state(job);
      return readOutput(job);
    },
    logIsComplete: outputIsComplete,
  };
  return remoteLauncher(platform, options);
}
