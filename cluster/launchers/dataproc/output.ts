import type { StoredFile } from '../../stores/store.js';
import type { RemoteJob } from '../remote/job.js';

/** The URI of the driver's output is only the start of the names of a numbered series of objects. */
async function seriesOf(job: RemoteJob): Promise<StoredFile[]> {
  const { output } = job.record.ids;
  if (output === undefined) return [];
  const files = await job.store.list(output.slice(0, output.lastIndexOf('/')));
  return files.filter(({ uri }) => uri.startsWith(`${output}.`));
}

/** An empty object closes the series. */
export async function outputIsComplete(job: RemoteJob): Promise<boolean> {
  const series = await seriesOf(job);
  return series.length > 1 && series.at(-1)?.bytes === 0;
}

export async function readOutput(job: RemoteJob): Promise<string | undefined> {
  const series = await seriesOf(job);
  const parts = await Promise.all(series.map(({ uri }) => job.store.read(uri)));
  return parts.length > 0 ? Buffer.concat(parts.filter((part) => part !== undefined)).toString() : undefined;
}

export function rememberOutput(job: RemoteJob, output: string | null | undefined): Promise<void> {
  return job.remember({ output, log: output && `${output}.*` });
}
