/** One Python process with a Spark session. `resident.py` describes what it can be asked. */
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { propertyFlags } from '../../cluster/launchers/local.js';
import { type SparkProcess, startSparkProcess } from '../../cluster/launchers/spark-process.js';
import type { Python } from '../../cluster/python/environment.js';
import { withJobsPackage } from '../../cluster/python/jobs-package.js';

export type Request =
  { readonly reset: true } | { readonly job: readonly string[]; readonly cwd: string } | { readonly rows: string };

export interface Session extends Pick<SparkProcess, 'ending' | 'stop'> {
  /** Undefined if the process has ended. */
  ask(request: Request): Promise<unknown>;
}

export function sessionLog(folder: string): string {
  return join(folder, 'spark.log');
}

export function startSession(python: Python, properties: Readonly<Record<string, string>>, folder: string): Session {
  const log = sessionLog(folder);
  const args = ['-m', 'recloom_jobs.runtimes.spark.resident', log, ...propertyFlags(properties)];
  const child = startSparkProcess(withJobsPackage(python), args, log, { own: [folder] });
  const replies: AsyncIterator<string, undefined> = createInterface(child.replies)[Symbol.asyncIterator]();
  return {
    ending: child.ending,
    stop: () => child.stop(),
    async ask(request) {
      child.input.write(`${JSON.stringify(request)}\n`);
      const reply = await Promise.race([replies.next(), child.ending.then(() => undefined)]);
      return reply?.value === undefined ? undefined : (JSON.parse(reply.value) as unknown);
    },
  };
}
