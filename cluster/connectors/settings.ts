import { delimiter } from 'node:path';
import { ClusterError } from '../cluster-error.js';
import type { GcsOptions, S3Options, StorageOptions } from '../stores/options.js';
import { serverAddress } from '../stores/settings.js';
import { schemeOf } from '../stores/uri.js';
import { cachedJar, type JarCache } from './cache.js';
import { GCS_CONNECTORS, S3_CONNECTORS, type Jar } from './pins.js';

export interface ConnectorOptions extends JarCache {
  /** That Spark's Hadoop version, from the name of its `hadoop-client-api` jar. */
  readonly hadoopVersion: string;
  readonly storage?: StorageOptions;
}

interface Connector {
  readonly jars: readonly Jar[];
  readonly hadoopSettings: Readonly<Record<string, string>>;
}

function pinnedFor<T>(hadoopVersion: string, store: string, pins: ReadonlyMap<string, T>): T {
  const pinned = pins.get(hadoopVersion);
  if (pinned !== undefined) return pinned;
  throw new ClusterError(
    'connector-unsupported',
    `This Spark has Hadoop ${hadoopVersion}, and a local run reaches ${store} only with ${[...pins.keys()].join(' or ')}.`,
    'Unset RECLOOM_PYTHON, so that recloom installs a PySpark that fits.',
  );
}

function s3Connector(hadoopVersion: string, { region, endpoint }: S3Options = {}): Connector {
  const pinned = pinnedFor(hadoopVersion, 'S3', S3_CONNECTORS);
  const hadoopSettings = {
    'fs.s3.impl': 'org.apache.hadoop.fs.s3a.S3AFileSystem',
    'fs.s3a.aws.credentials.provider': pinned.credentialChain,
    ...(region !== undefined && { 'fs.s3a.endpoint.region': region }),
    ...(endpoint !== undefined && {
      'fs.s3a.endpoint': serverAddress(endpoint, 's3.endpoint'),
      'fs.s3a.path.style.access': 'true',
    }),
  };
  return { jars: pinned.jars, hadoopSettings };
}

function gcsConnector(hadoopVersion: string, { endpoint, anonymous }: GcsOptions = {}): Connector {
  const hadoopSettings = {
    'fs.gs.impl': 'com.google.cloud.hadoop.fs.gcs.GoogleHadoopFileSystem',
    // Hadoop 3.5 gives these the same defaults, but written like "64m", which this connector cannot read.
    'fs.gs.block.size': String(64 << 20),
    'fs.gs.rewrite.max.chunk.size': String(512 << 20),
    'fs.gs.outputstream.buffer.size': String(8 << 20),
    'fs.gs.inputstream.inplace.seek.limit': String(8 << 20),
    'fs.gs.inputstream.min.range.request.size': String(2 << 20),
    'fs.gs.auth.type': endpoint !== undefined && anonymous ? 'UNAUTHENTICATED' : 'APPLICATION_DEFAULT',
    ...(endpoint !== undefined && {
      'fs.gs.storage.root.url': `${serverAddress(endpoint, 'gcs.endpoint')}/`,
      // Servers other than Google's own often lack gRPC, batches, moves and real folders.
      'fs.gs.client.type': 'HTTP_API_CLIENT',
      'fs.gs.max.requests.per.batch': '1',
      'fs.gs.operation.move.enable': 'false',
      'fs.gs.hierarchical.namespace.folders.enable': 'false',
    }),
  };
  return { jars: [pinnedFor(hadoopVersion, 'GCS', GCS_CONNECTORS)], hadoopSettings };
}

/**
 * The Spark properties with which a local Spark reads and writes these URIs: none, unless one is on S3 or GCS.
 * They hold no secrets, and must be given at Spark's start.
 */
export async function connectorSettings(
  uris: readonly string[],
  options: ConnectorOptions,
): Promise<Record<string, string>> {
  const schemes = new Set(uris.map(schemeOf));
  const connectors = [
    ...(schemes.has('s3') || schemes.has('s3a') ? [s3Connector(options.hadoopVersion, options.storage?.s3)] : []),
    ...(schemes.has('gs') ? [gcsConnector(options.hadoopVersion, options.storage?.gcs)] : []),
  ];
  if (connectors.length === 0) return {};

  const paths: string[] = [];
  for (const jar of connectors.flatMap(({ jars }) => jars)) paths.push(await cachedJar(jar, options));
  const settings = connectors.flatMap(({ hadoopSettings }) => Object.entries(hadoopSettings));
  return {
    // A local Spark has one JVM, and spark.jars would copy hundreds of megabytes at every start.
    'spark.driver.extraClassPath': paths.join(delimiter),
    ...Object.fromEntries(settings.map(([name, value]) => [`spark.hadoop.${name}`, value])),
  };
}
