import { mebibytes } from '../local-settings.js';
import type { ClusterOptions } from './options.js';

export const DEFAULT_EXECUTORS = 2;
const DEFAULT_CORES = 4;

const OVERHEAD = 'spark.executor.memoryOverhead';

export function totalCores({ executors = DEFAULT_EXECUTORS, executorCores = DEFAULT_CORES }: ClusterOptions): number {
  return executors * executorCores;
}

/** Python lives in the overhead, beside what Spark's default sets aside there for the JVM itself. */
function overhead(heap: number, python: number): string {
  return `${python + Math.max(384, Math.ceil(heap / 10))}m`;
}

function pythonProperties({ python }: ClusterOptions): Record<string, string> {
  if (python === undefined) return {};
  // launch.py knows the archive by this name.
  if ('archive' in python) return { 'spark.archives': `${python.archive}#recloom-python` };
  return { 'spark.pyspark.python': python.executable };
}

/** The Spark properties of a job, and the arguments that tell it of them. */
export function sparkSettings(
  options: ClusterOptions,
  platform: Readonly<Record<string, string>>,
): { properties: Record<string, string>; args: string[] } {
  const { executors = DEFAULT_EXECUTORS, executorCores = DEFAULT_CORES } = options;
  const heap = mebibytes(options.executorMemory ?? '3g');
  const driverHeap = mebibytes(options.driverMemory ?? '2g');
  const workers = mebibytes(options.workerMemory ?? '4g');
  const own = Object.fromEntries(Object.entries(options.properties ?? {}).map(([name, to]) => [name, String(to)]));
  const python = pythonProperties(options);
  const archives = [python['spark.archives'], own['spark.archives']].filter(Boolean).join(',');
  const properties = {
    // Trials are shared out among the executors before the first one starts.
    'spark.dynamicAllocation.enabled': 'false',
    'spark.executor.instances': String(executors),
    'spark.executor.cores': String(executorCores),
    // Spark's own 200 are nearly all overhead on a few cores, and too few for many.
    'spark.sql.shuffle.partitions': String(3 * totalCores(options)),
    'spark.executor.memory': `${heap}m`,
    [OVERHEAD]: overhead(heap, workers),
    'spark.driver.memory': `${driverHeap}m`,
    // The driver's Python packs the matrix that the workers map.
    'spark.driver.memoryOverhead': overhead(driverHeap, workers),
    ...platform,
    ...python,
    ...own,
    ...(archives && { 'spark.archives': archives }),
  };
  return { properties, args: OVERHEAD in own ? [] : [`--worker-memory=${workers * 2 ** 20}`] };
}

/** YARN would run a failed job a second time, into the same outbox. */
export const ON_YARN = { 'spark.yarn.maxAppAttempts': '1' };

export function confFlags(properties: Readonly<Record<string, string>>): string[] {
  return Object.entries(properties).flatMap(([name, value]) => ['--conf', `${name}=${value}`]);
}
