import { availableParallelism, totalmem } from 'node:os';
import { wrongOption } from '../cluster-error.js';
import type { StorageOptions } from '../stores/options.js';

/** A size as Spark writes it, such as `'4g'` or `'512m'`. */
export type MemorySize = `${number}${'m' | 'g'}`;

export interface LocalOptions {
  /** By default, all. */
  readonly cores?: number;
  /** The JVM's heap. By default a quarter of the machine's memory. */
  readonly memory?: MemorySize;
  /** What native fits may use, outside the heap. `engine: 'auto'` goes by it. By default half of the machine's memory. */
  readonly workerMemory?: MemorySize;
  /** Spark properties. */
  readonly properties?: Readonly<Record<string, string | number | boolean>>;
  /** The endpoint and region for `s3://` and `gs://`, where they are not the usual ones. */
  readonly storage?: Pick<StorageOptions, 's3' | 'gcs'>;
}

export const MEMORY_SIZE = /^(?=.*[1-9])\d+(\.\d+)?[mg]$/i;
const MEBIBYTE = 2 ** 20;

const JAVA_OPTIONS = [
  // A batch job wants throughput, not the default collector's short pauses.
  '-XX:+UseParallelGC',
  // Otherwise an out-of-memory error may kill one of Spark's threads, and leave the job hanging.
  '-XX:+ExitOnOutOfMemoryError',
  // Room enough that loading Spark's classes sets off no full collection.
  '-XX:MetaspaceSize=256m',
  // The optimising compiler is kept for loops over rows. On Spark's planner it costs more than it saves.
  '-XX:Tier4InvocationThreshold=200000',
  '-XX:Tier4MinInvocationThreshold=20000',
  '-XX:Tier4CompileThreshold=300000',
  '-XX:Tier4BackEdgeThreshold=400000',
];

export function machineBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

export function mebibytes(size: MemorySize): number {
  return Math.ceil(parseFloat(size) * (/g$/i.test(size) ? 1024 : 1));
}

function sizeOption(name: string, size: MemorySize | undefined, shareOfMachine: number): number {
  if (size === undefined) return Math.max(Math.floor((machineBytes() * shareOfMachine) / MEBIBYTE), 512);
  if (!MEMORY_SIZE.test(size))
    throw wrongOption('local', `${name} must be a size such as '4g' or '512m', not ${JSON.stringify(size)}`);
  return mebibytes(size);
}

export function localSettings(options: LocalOptions): { properties: Record<string, string>; workerBytes: number } {
  const { cores = availableParallelism() } = options;
  if (!Number.isInteger(cores) || cores < 1)
    throw wrongOption('local', `cores must be a whole number of 1 or more, not ${JSON.stringify(cores)}`);
  const own = Object.entries(options.properties ?? {}).map(([name, value]) => [name, String(value)] as const);
  return {
    properties: {
      'spark.master': `local[${cores}]`,
      'spark.driver.memory': `${sizeOption('memory', options.memory, 0.25)}m`,
      'spark.driver.host': '127.0.0.1',
      'spark.driver.bindAddress': '127.0.0.1',
      'spark.driver.defaultJavaOptions': JAVA_OPTIONS.join(' '),
      // Smaller than Spark's default, so that a task's hash table stays small.
      'spark.sql.adaptive.advisoryPartitionSizeInBytes': '16m',
      // One job has the session to itself, and nobody is watching its plans.
      'spark.sql.artifact.isolation.enabled': 'false',
      'spark.sql.ui.explainMode': 'simple',
      'spark.python.sql.dataFrameDebugging.enabled': 'false',
      'spark.ui.enabled': 'false',
      'spark.ui.showConsoleProgress': 'false',
      ...Object.fromEntries(own),
    },
    workerBytes: sizeOption('workerMemory', options.workerMemory, 0.5) * MEBIBYTE,
  };
}
