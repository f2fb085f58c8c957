import { digestOf } from '../../shared/digest.js';
import { cacheFolder, envVar } from '../../shared/environment.js';

type Properties = Readonly<Record<string, string>>;

// From about 32 GB, the JVM lays objects out in another way than its own archive does.
const MAX_HEAP_MEBIBYTES = 31_000;
// With some of these options, a JVM that is asked to write a class archive refuses to start.
const INCOMPATIBLE_OPTIONS = /agent|Xshare|Archive|Compressed|ZGC|ObjectAlignment|-module/;

/** Enables the class archive if this JVM supports one. `java` is the output of `java -version`. */
export function withClassArchive(properties: Properties, java: string): Properties {
  const { 'spark.driver.defaultJavaOptions': usual = '', 'spark.driver.extraJavaOptions': own = '' } = properties;
  const isSupported = /version "(?:1[7-9]|[2-9]\d)/.test(java) && java.includes('sharing');
  const isIncompatible =
    INCOMPATIBLE_OPTIONS.test(`${java} ${usual} ${own}`) || 'spark.driver.extraClassPath' in properties;
  const [, heap] = /^(\d+)m$/.exec(properties['spark.driver.memory'] ?? '') ?? [];
  if (!isSupported || isIncompatible || !(Number(heap) < MAX_HEAP_MEBIBYTES)) return properties;
  const build = java.replace(/^(?:NOTE: )?Picked up .*\n/gm, '');
  const digest = digestOf(`${envVar('JAVA_HOME') ?? ''}\n${build}`, 16);
  return { 'spark.recloom.classArchives': cacheFolder('classes', digest), ...properties };
}
