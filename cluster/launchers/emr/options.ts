import { z } from 'zod';
import { checkOptions, type ClusterOptions, matching, text, whole } from '../remote/options.js';

/** A cluster that is made for the run, and ends with it. */
export interface NewEmrCluster {
  /** Default: `'emr-7.13.0'`. */
  readonly release?: string;
  /** Of every node. Default: `'m5.xlarge'`. */
  readonly instanceType?: string;
  /** Core nodes. Default: one for each executor. */
  readonly workers?: number;
  readonly subnet?: string;
  /** Default: `'EMR_DefaultRole'`. */
  readonly serviceRole?: string;
  /** The nodes' own role. Default: `'EMR_EC2_DefaultRole'`. */
  readonly instanceProfile?: string;
  /** How long it may stand idle before EMR ends it. Default: 15. */
  readonly idleMinutes?: number;
  readonly tags?: Readonly<Record<string, string>>;
}

export interface EmrOptions extends ClusterOptions {
  readonly region: string;
  /** The id of an existing cluster, or the description of one to make for the run. */
  readonly cluster: string | NewEmrCluster;
  /** A private endpoint or a stand-in. */
  readonly endpoint?: string;
}

const newCluster = z
  .strictObject({
    release: matching(/^emr-(spark-)?\d+\.\d+\.\d+$/, "a label such as 'emr-7.13.0'"),
    instanceType: text,
    workers: whole(1),
    subnet: text,
    serviceRole: text,
    instanceProfile: text,
    idleMinutes: whole(1, 10_080),
    tags: z.record(z.string(), z.string('must be text')),
  })
  .partial();

const clusterId = matching(/^j-[A-Z\d]+$/, "an id such as 'j-2AXXXXXXGAPLF', or {} for a new cluster");

export function checkEmrOptions(options: EmrOptions | undefined): void {
  checkOptions('emr', options, {
    region: matching(/^[a-z]+(-[a-z]+)+-\d+$/, "a region such as 'us-east-1'"),
    cluster: typeof options?.cluster === 'object' ? newCluster : clusterId,
    endpoint: matching(/^https?:\/\/[^@?]+$/, 'an HTTP address without a user or a query').optional(),
  });
}
