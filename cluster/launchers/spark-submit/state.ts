import { readFile } from 'node:fs/promises';
import type { RemoteJob } from '../remote/job.js';
import { ABSENT, type State } from '../remote/platform.js';
import { resourceName } from '../remote/submission-record.js';
import { clientLog, clientState } from './client.js';
import type { SparkSubmitOptions } from './options.js';
import { diagnosticsOf, findApplication } from './yarn-cli.js';

/** Each query of YARN starts a JVM, so queries are spaced out. */
const POLLS_PER_YARN_QUERY = 10;

export function readClientLog({ record }: RemoteJob): Promise<string | undefined> {
  return readFile(clientLog(record.folder), 'utf8').catch(() => undefined);
}

/** In YARN's cluster mode, the driver does not end with spark-submit. */
export function driverIsInYarn({ master, deployMode }: SparkSubmitOptions): boolean {
  return master === 'yarn' && deployMode === 'cluster';
}

async function whileRunning(job: RemoteJob): Promise<State> {
  if (job.record.ids.begun !== undefined) return { status: 'running' };
  const log = (await readClientLog(job)) ?? '';
  const [, id, state] = [...log.matchAll(/Application report for (\S+) \(state: (\w+)/g)].at(-1) ?? [];
  if (state === 'RUNNING' || /Started? .*[eE]xecutor|Connected to Spark cluster/.test(log)) {
    await job.remember({ begun: 'yes' });
    return { status: 'running' };
  }
  const [, address] = /Retrying connect to server: (\S+?)\.? Already/.exec(log.slice(-1000)) ?? [];
  if (address !== undefined) return { status: 'waiting', detail: `Spark cannot reach ${address}, and keeps trying` };
  return { status: 'waiting', detail: id && `Waiting for YARN to start ${id}` };
}

function clientFailure(ending: number | 'vanished'): State {
  const isKilled = ending === 'vanished' || ending === 137 || ending === 143;
  const cause = isKilled
    ? { code: 'job-killed', message: 'The driver was killed.', fix: 'What finished is kept: run again to go on.' }
    : { code: 'job-failed', message: `spark-submit ended with the exit code ${ending}.` };
  return { status: 'failed', cause };
}

async function stateInYarn(job: RemoteJob, options: SparkSubmitOptions): Promise<State | undefined> {
  const application = await findApplication(options, resourceName(job.record));
  if (application === undefined) return undefined;
  const { id, outcome } = application;
  if (outcome === 'UNDEFINED') {
    await job.pause(job.cancelling.signal, POLLS_PER_YARN_QUERY).catch(() => undefined);
    return { status: 'running' };
  }
  if (outcome !== 'FAILED') return { status: outcome === 'KILLED' ? 'cancelled' : 'succeeded' };
  const diagnostics = (await diagnosticsOf(options, id))?.split('\n', 3).join(' ').slice(0, 500);
  return { status: 'failed', cause: { code: 'job-failed', message: diagnostics ?? `YARN says that ${id} failed.` } };
}

export async function stateOf(job: RemoteJob, options: SparkSubmitOptions): Promise<State> {
  const client = await clientState(job.record.folder);
  if (client === 'absent') return ABSENT;
  if (client === 'running') return whileRunning(job);
  if (client === 0) return { status: 'succeeded' };
  // A spark-submit that gave up by itself before it had an application has left nothing in YARN.
  const mayHaveSubmitted = client !== 1 || /application_\d+_\d+/.test((await readClientLog(job)) ?? '');
  return (
    (driverIsInYarn(options) && mayHaveSubmitted ? await stateInYarn(job, options) : undefined) ?? clientFailure(client)
  );
}
