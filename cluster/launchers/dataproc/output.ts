import type { RemoteJob } from '../remote/job.js';

/** The driver's output. Its URI is only the start of the names of a numbered series of objects. */
export async function readOutput(job: RemoteJob): Promise<string | undefined> {
  const { output } = job.ticket.ids;
  if (output === undefined) return undefined;
  const files = await job.store.list(output.slice(0, output.lastIndexOf('/')));
  const series = files.filter(({ uri }) => uri.startsWith(`${output}.`));
  const parts = await Promise.all(series.map(({ uri }) => job.store.read(uri)));
  return parts.length > 0 ? Buffer.concat(parts.filter((part) => part !== undefined)).toString() : undefined;
}

export function rememberOutput(job: RemoteJob, output: string | null | undefined): Promise<void> {
  return job.remember({ output, log: output && `${output}.*` });
}
