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
  /** Tells the user what the launcher is waiting for. */
  readonly notify: (message: string) => void;
  /** Gives up on starting. A job that has started is ended with `cancel`. */
  readonly signal?: AbortSignal;
}

/** How the platform says that a job ended. */
export interface Ending {
  readonly status: 'succeeded' | 'failed' | 'cancelled';
  /** The platform's best account of a failure, for when the job could give none. */
  readonly cause?: { readonly code: string; readonly message: string; readonly fix?: string };
  /** Where the full log is. */
  readonly log: string;
}

/** The files that a job writes to its outbox. Events only ever grow; the report is replaced whole. */
export type OutboxFile = 'events.jsonl' | 'report.json';

/** A place to run jobs. */
export interface Launcher<Handle = unknown> {
  readonly label: string;
  start(submission: Submission): Promise<Handle>;
  wait(job: Handle): Promise<Ending>;
  /** What the job has written to a file so far, from `offset` on. Undefined before there is any. */
  collect(job: Handle, file: OutboxFile, offset?: number): Promise<Uint8Array | undefined>;
  /** Ends the job and all that it started, after which `wait` settles. */
  cancel(job: Handle): Promise<void>;
}
