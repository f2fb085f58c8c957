import type { Launcher } from '../launcher.js';
import { remoteLauncher } from '../remote/launcher.js';
import type { Platform } from '../remote/platform.js';
import { ON_YARN } from '../remote/properties.js';
import { emrApi } from './api.js';
import { clusterOf, create, stepOf } from './creating.js';
import { readLog } from './logs.js';
import { checkEmrOptions, type EmrOptions } from './options.js';
import { probe } from './probe.js';
import { addStepRequest, newClusterRequest } from './requests.js';
import { stateOf } from './state.js';

const GENTLE_CANCELS = 4;

/** Amazon EMR on EC2: an existing cluster, or one made for the run. */
export function emr(options: EmrOptions): Launcher {
  checkEmrOptions(options);
  const { cluster, region, executors } = options;
  const makesCluster = typeof cluster !== 'string';
  const api = emrApi(options);

  const platform: Platform = {
    label: `${makesCluster ? 'a new EMR cluster' : `EMR cluster ${cluster}`} in ${region}`,
    // An account may describe a step once in two seconds, for all of its runs together.
    pollSeconds: 20,
    properties: ON_YARN,
    cloudStore: 's3',
    localFiles: 'unseen',
    needsRemoteRoot: true,
    makesCluster,
    probe: () => probe(api, options),
    calls: (record) => [
      makesCluster
        ? { call: 'RunJobFlow', request: newClusterRequest(record, cluster, executors) }
        : { call: 'AddJobFlowSteps', request: addStepRequest(record, cluster) },
    ],
    submit: (job, signal) => create(job, api, options, signal),
    state: (job) => stateOf(job, api, options),
    async cancel(job, count) {
      if (makesCluster) return platform.release?.(job);
      const { StepId } = (await stepOf(job, api, options)) ?? {};
      if (StepId === undefined) return;
      const StepCancellationOption = count > GENTLE_CANCELS ? 'TERMINATE_PROCESS' : 'SEND_INTERRUPT';
      await api((client) => client.cancelSteps({ ClusterId: cluster, StepIds: [StepId], StepCancellationOption }));
    },
    async release(job) {
      const id = makesCluster ? await clusterOf(job, api, options) : undefined;
      if (id !== undefined) await job.retrying(() => api((client) => client.terminateJobFlows({ JobFlowIds: [id] })));
    },
    log: (job) => readLog(job, api, options),
    // command-runner.jar writes this line last.
    logIsComplete: async (job) => /^Command exiting with ret /m.test((await readLog(job, api, options)) ?? ''),
  };
  return remoteLauncher(platform, {
    ...options,
    storage: { ...options.storage, s3: { region, ...options.storage?.s3 } },
  });
}
