import { ClusterError } from '../../cluster-error.js';
import type { Launcher } from '../launcher.js';
import type { RemoteJob } from '../remote/job.js';
import { remoteLauncher } from '../remote/launcher.js';
import type { Platform } from '../remote/platform.js';
import { confFlags, ON_YARN, totalCores } from '../remote/properties.js';
import { resourceName, type SubmissionRecord } from '../remote/submission-record.js';
import { clientLog, clientState, signalClient, startClient } from './client.js';
import { checkSparkSubmitOptions, checkYarnOptions, type SparkSubmitOptions, type YarnOptions } from './options.js';
import { probe } from './probe.js';
import { driverIsInYarn, readClientLog, stateOf } from './state.js';
import { checkTools, sparkEnvironment, sparkTool } from './tools.js';
import { findApplication, killApplication } from './yarn-cli.js';

const POLLS_BEFORE_KILLING = 20;

function commandFor(record: SubmissionRecord, options: SparkSubmitOptions): string[] {
  const { master, deployMode = 'client' } = options;
  // The application's id is YARN's to choose, so it is found by this tag.
  const tags = [resourceName(record), record.properties['spark.yarn.tags']].filter(Boolean).join(',');
  // The exit of spark-submit is taken for the job's, whatever spark-defaults.conf says.
  const pinned = { 'spark.yarn.tags': tags, 'spark.yarn.submit.waitAppCompletion': 'true' };
  const properties = { ...record.properties, ...(master === 'yarn' && pinned) };
  const flags = [
    '--master',
    master,
    '--deploy-mode',
    deployMode,
    '--name',
    resourceName(record),
    ...confFlags(properties),
  ];
  return [sparkTool('spark-submit', options), ...flags, record.script, record.settings];
}

/** The client ends first, so that it cannot submit an application after YARN has been searched for one. */
async function cancel(job: RemoteJob, options: SparkSubmitOptions): Promise<void> {
  const { folder } = job.record;
  if ((await clientState(folder)) === 'absent') return;
  await signalClient(folder, 'SIGTERM');
  for (let polls = 1; (await clientState(folder)) === 'running'; polls++) {
    if (polls > POLLS_BEFORE_KILLING) await signalClient(folder, 'SIGKILL');
    await job.pause(undefined, 500 / job.pollMs);
  }
  if (options.master !== 'yarn') return;
  try {
    const application = await findApplication(options, resourceName(job.record));
    if (application?.outcome === 'UNDEFINED') await killApplication(options, application.id);
  } catch (error) {
    // An application that has lost its driver ends by itself.
    if (driverIsInYarn(options) || !(error instanceof ClusterError)) throw error;
  }
}

async function log(job: RemoteJob, options: SparkSubmitOptions): Promise<string | undefined> {
  const own = await readClientLog(job);
  const [id] = /application_\d+_\d+/.exec(own ?? '') ?? [];
  if (own === undefined || id === undefined || !driverIsInYarn(options)) return own;
  const hint = `The driver's output arrives when it ends, unless it is killed. YARN has it: yarn logs -applicationId ${id}\n`;
  return own + ((await job.readText(`${job.record.outbox}/driver.log`)) ?? hint);
}

function platformFor(options: SparkSubmitOptions, queue?: string): Platform {
  const { master, deployMode = 'client', hadoopConfDir } = options;
  const onYarn = master === 'yarn';
  const details = [`${deployMode} mode`, ...(hadoopConfDir === undefined ? [] : [hadoopConfDir])];
  // A standalone master counts cores, not executors.
  const standalone = { 'spark.cores.max': String(totalCores(options)) };
  return {
    label: `${onYarn ? 'YARN' : master} (${details.join(', ')})`,
    pollSeconds: 1,
    properties: onYarn ? { ...ON_YARN, ...(queue !== undefined && { 'spark.yarn.queue': queue }) } : standalone,
    localFiles: master.startsWith('local') ? 'seen' : 'mounted',
    needsRemoteRoot: onYarn,
    probe: (signal) => probe(options, signal),
    calls: (record) => [
      { call: 'spark-submit', request: { command: commandFor(record, options), env: sparkEnvironment(options) } },
    ],
    async submit(job) {
      const { folder } = job.record;
      checkTools(options);
      await job.remember({ log: driverIsInYarn(options) ? undefined : clientLog(folder) });
      await startClient(folder, commandFor(job.record, options), sparkEnvironment(options));
    },
    state: (job) => stateOf(job, options),
    cancel: (job) => cancel(job, options),
    log: (job) => log(job, options),
  };
}

/** A YARN cluster, through this machine's `spark-submit`. */
export function yarn(options: YarnOptions = {}): Launcher {
  checkYarnOptions(options);
  return remoteLauncher(platformFor({ ...options, master: 'yarn' }, options.queue), options);
}

/** Any other master that this machine's `spark-submit` can reach. */
export function sparkSubmit(options: SparkSubmitOptions): Launcher {
  checkSparkSubmitOptions(options);
  return remoteLauncher(platformFor(options), options);
}
