import { z } from 'zod';
import { wrongOption } from '../../cluster-error.js';
import { checkOptions, type ClusterOptions, matching, text, whole } from '../remote/options.js';

interface Network {
  readonly subnetwork?: string;
  /** The nodes' own account. Default: the project's for Compute Engine. */
  readonly serviceAccount?: string;
}

/** A cluster that is made for the run, and deleted after it. */
export interface NewDataprocCluster extends Network {
  /** Default: `'2.3'`. */
  readonly image?: string;
  /** Of every node. Default: `'n2-standard-4'`. */
  readonly machineType?: string;
  /** Default: one for each executor, and at least 2. */
  readonly workers?: number;
  /** How long it may stand idle before Dataproc deletes it. Default: 15. */
  readonly idleMinutes?: number;
}

export interface DataprocServerless extends Network {
  /** Default: `'2.3'`. */
  readonly runtime?: string;
  /** An image that has the job's Python packages. */
  readonly containerImage?: string;
  /** When Dataproc ends the batch, finished or not. Default: 48. */
  readonly maxHours?: number;
}

interface Project extends ClusterOptions {
  readonly project: string;
  readonly region: string;
  /** A private endpoint or a stand-in, as `host:port`. */
  readonly endpoint?: string;
  /** With `endpoint`: uses no TLS, looks for no credentials and sends none, as suits a stand-in. */
  readonly anonymous?: boolean;
}

/** `cluster` is the name of an existing cluster, or the description of one to make for the run. */
export type DataprocOptions = Project &
  (
    | { readonly cluster: string | NewDataprocCluster; readonly serverless?: undefined }
    | { readonly serverless: DataprocServerless; readonly cluster?: undefined }
  );

const network = { subnetwork: text, serviceAccount: text };

const newCluster = z
  .strictObject({ ...network, image: text, machineType: text, workers: whole(2), idleMinutes: whole(5, 20_160) })
  .partial();

const serverless = z
  .strictObject({ ...network, runtime: text, containerImage: text, maxHours: whole(1, 336) }, 'must be an object')
  .partial();

const clusterName = matching(/^[a-z]([a-z\d-]{0,49}[a-z\d])?$/, "a cluster's name, or {} for a new cluster");

export function checkDataprocOptions(options: DataprocOptions): void {
  const { cluster } = { ...options };
  checkOptions('dataproc', options, {
    project: text,
    region: matching(/^[a-z]+-[a-z]+\d+$/, "a region such as 'us-central1'"),
    cluster: (typeof cluster === 'object' ? newCluster : clusterName).optional(),
    serverless: serverless.optional(),
    endpoint: matching(/^[\w.-]+:\d+$/, 'written as host:port').optional(),
    anonymous: z.boolean('must be true or false').optional(),
  });
  if ((cluster === undefined) === (options.serverless === undefined)) {
    throw wrongOption('dataproc', 'give either cluster or serverless');
  }
  const { executorCores } = options;
  if (options.serverless && executorCores !== undefined && ![4, 8, 16].includes(executorCores)) {
    throw wrongOption('dataproc', `executorCores must be 4, 8 or 16 on Serverless, not ${executorCores}`);
  }
}
