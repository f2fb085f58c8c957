/** `yarn application`, from Spark's own jars. Unlike the REST API, it needs only the job's own configuration. */
import { execa } from 'execa';
import { ClusterError } from '../../cluster-error.js';
import type { SparkSubmitOptions } from './options.js';
import { sparkEnvironment, sparkTool } from './tools.js';

const TIMEOUT_MS = 120_000;
const FAIL_FAST = ['-Dyarn.resourcemanager.connect.max-wait.ms=5000', '-Dipc.client.connect.max.retries=2'];

export interface Application {
  readonly id: string;
  /** `UNDEFINED` until it has ended. */
  readonly outcome: 'UNDEFINED' | 'SUCCEEDED' | 'FAILED' | 'KILLED';
}

async function application(options: SparkSubmitOptions, args: string[], cancelSignal?: AbortSignal): Promise<string> {
  const command = ['org.apache.hadoop.yarn.client.cli.ApplicationCLI', 'application', ...FAIL_FAST, ...args];
  const settings = {
    env: sparkEnvironment(options),
    timeout: TIMEOUT_MS,
    cancelSignal,
    reject: false,
    detached: true,
  } as const;
  const { failed, stdout, stderr, code } = await execa(sparkTool('spark-class', options), command, settings);
  if (!failed) return stdout;
  const cause = /^Exception in thread "main" (.*)/m.exec(stderr)?.[1] ?? code ?? stderr.trim().split('\n').at(-1);
  throw new ClusterError('cluster-unavailable', `YARN did not answer (${cause?.slice(0, 200) ?? ''}).`);
}

export async function findApplication(
  options: SparkSubmitOptions,
  tag: string,
  signal?: AbortSignal,
): Promise<Application | undefined> {
  const table = await application(options, ['-list', '-appStates', 'ALL', '-appTags', tag], signal);
  // Parse from the right, since a name may hold anything: the final state, the progress and the tracking URL.
  const [, id, outcome] = /^\s*(application_\d+_\d+)\t.*\t\s*([A-Z]+)\t[^\t]*%\t[^\t]*$/ms.exec(table) ?? [];
  return id === undefined ? undefined : { id, outcome: outcome as Application['outcome'] };
}

export async function killApplication(options: SparkSubmitOptions, id: string): Promise<void> {
  await application(options, ['-kill', id]);
}

export async function diagnosticsOf(options: SparkSubmitOptions, id: string): Promise<string | undefined> {
  const status = await application(options, ['-status', id]);
  return /Diagnostics : (\S.*?)\n\s*Unmanaged Application/s.exec(status)?.[1];
}
