import type { StorageOptions } from '../stores/options.js';
import type { Probes } from '../probes/probe.js';
import type { SubmissionRecord } from './remote/submission-record.js';

/** A compiled job, ready to start. */
export interface Submission {
  /** Unique to this run: lower-case letters, digits and hyphens, at most 32 of them. */
  readonly run: string;
  readonly name: string;
  /** A local folder that holds `job.py`, `recloom_jobs.zip` and `requirements.txt`. Launchers may add files. */
  readonly folder: string;
  /** Where the job stores its stages: an absolute path or a URI. */
  readonly root: string;
  /** Further arguments for `job.py`, beyond `--root`, `--run` and `--outbox`. */
  readonly args: readonly string[];
  /** Optional sets of Python packages that the job needs, by their name in `jobs/requirements`. */
  readonly extras: readonly string[];
  /** The files and folders that the job reads or exports to, as the pipeline writes them. */
  readonly paths: readonly string[];
  /** Tells the user what the launcher is waiting for. */
  readonly notify: (message: string) => void;
  /** Adds a warning to the run. */
  readonly warn: (code: string, message: string) => void;
  /** Aborts the start. A job that has started is ended with `cancel`. */
  readonly signal?: AbortSignal;
}

/** A job's final status, as the platform reports it. */
export interface Ending {
  readonly status: 'succeeded' | 'failed' | 'cancelled';
  /** The cause of a failure as far as the platform knows, for when the job reported none. */
  readonly cause?: { readonly code: string; readonly message: string; readonly fix?: string };
  /** Where the full log is. */
  readonly log: string;
}

/** The files that a job writes to its outbox. Events only ever grow; the report is replaced whole. */
export type OutboxFile = 'events.jsonl' | 'report.json';

/** A call to a platform, or a file to be staged for it. */
export interface PlannedCall {
  readonly call: string;
  readonly request: unknown;
}

export interface JobStatus {
  readonly status: Ending['status'] | 'waiting' | 'running';
  readonly detail?: string;
}

export type Listener = Pick<Submission, 'notify' | 'warn' | 'signal'>;

/** What a launcher can also do if its jobs outlive the process that started them. */
export interface Detachable<Handle> {
  /** The files and requests that `start` would send. Nothing is sent. */
  dryRun(submission: Submission): Promise<PlannedCall[]>;
  /** Attaches to a job. Unless the signal is aborted, it first completes an interrupted `start`. */
  resume(record: SubmissionRecord, listener: Listener): Promise<Handle>;
  /** Reads the job's status, without side effects. */
  status(record: SubmissionRecord): Promise<JobStatus>;
  /** The driver's log, as far as it has arrived. */
  log(record: SubmissionRecord): Promise<string | undefined>;
}

/** A place to run jobs. */
export interface Launcher<Handle = unknown> {
  readonly label: string;
  /** @internal How this machine reaches the stores that its runs use. */
  readonly storage?: StorageOptions;
  /** @internal */
  readonly detachable?: Detachable<Handle>;
  /** @internal Ways to see, without starting anything, whether a run on this root could work. */
  probes?(root: string, signal: AbortSignal): Promise<Probes>;
  /** @internal */
  start(submission: Submission): Promise<Handle>;
  /** @internal */
  wait(job: Handle): Promise<Ending>;
  /** @internal What the job has written to a file so far, from `offset` on. Undefined before there is any. */
  collect(job: Handle, file: OutboxFile, offset?: number): Promise<Uint8Array | undefined>;
  /** @internal Ends the job and all that it started, after which `wait` settles. */
  cancel(job: Handle): Promise<void>;
}

/** The published type shows only `label`, so the compiler accepts objects that cannot run anything. */
export function isLauncher(value: unknown): value is Launcher {
  return typeof (value as Partial<Launcher> | null | undefined)?.start === 'function';
}
