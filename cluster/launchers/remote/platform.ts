import type { Finding } from '../../probes/probe.js';
import type { Ending, PlannedCall } from '../launcher.js';
import type { RemoteJob } from './job.js';
import type { SubmissionRecord } from './submission-record.js';

export type Cause = NonNullable<Ending['cause']>;

export type State =
  | { readonly status: 'waiting' | 'running'; readonly detail?: string }
  | { readonly status: 'succeeded' | 'cancelled' }
  /** `logIsComing`: the driver did run, and its log is uploaded some time after it ended. */
  | { readonly status: 'failed'; readonly cause: Cause; readonly logIsComing?: boolean };

export const BOOTSTRAP_FIX =
  'The nodes must reach a package index. If they cannot, set the option python to an archive.';

/** The state of a job that the platform does not know. */
export const ABSENT: State = {
  status: 'failed',
  cause: { code: 'job-missing', message: 'The job was never submitted, or has been deleted.', fix: 'Run it again.' },
};

/** What differs between YARN, Dataproc and EMR. Failures are `ClusterError`s; `cluster-unavailable` ones may pass. */
export interface Platform {
  /** Tells targets apart: a run is picked up by a launcher with the same label. */
  readonly label: string;
  readonly pollSeconds: number;
  readonly properties: Readonly<Record<string, string>>;
  /** The scheme of the only store that a cloud takes jobs from. */
  readonly cloudStore?: 's3' | 'gs';
  /** Whether the nodes can see this machine's files: for certain, through a shared mount at best, or not at all. */
  readonly localFiles: 'seen' | 'mounted' | 'unseen';
  readonly needsRemoteRoot: boolean;
  readonly makesCluster?: boolean;

  /** One cheap call that changes nothing, to see whether the platform can be reached. */
  probe(signal: AbortSignal): Promise<Finding>;
  calls(record: SubmissionRecord): PlannedCall[];
  /** Creates whatever of the cluster and the job does not exist yet. */
  submit(job: RemoteJob, signal: AbortSignal | undefined): Promise<void>;
  state(job: RemoteJob): Promise<State>;
  /** Asks for the job to end. It is called again and again, with a rising count, until it has. */
  cancel(job: RemoteJob, count: number): Promise<void>;
  /** Deletes the cluster, if one was made for the run. */
  release?(job: RemoteJob): Promise<void>;
  log(job: RemoteJob): Promise<string | undefined>;
  /** Whether the last piece of a late log has arrived. */
  logIsComplete?(job: RemoteJob): Promise<boolean>;
}
