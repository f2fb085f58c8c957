import type { Pipeline, Results } from '../dsl/pipeline.js';
import type { ReportKindOf } from '../dsl/result.js';
import type { AnyResult, ResultTypes } from './kinds/registry.js';

export interface StageReport {
  readonly name: string;
  /** The file and line that declared it, relative to the pipeline's file. */
  readonly at: string;
  /** The stages that it reads. */
  readonly inputs: readonly string[];
  /** A stage is skipped when the run ended before it, or when it serves a preparation that did not win. */
  readonly status: 'ran' | 'reused' | 'failed' | 'skipped' | 'cancelled';
  readonly seconds: number;
  readonly rows: number;
  /** The folder in which its output is stored, if it has one. */
  readonly path: string | null;
  /** The versions of Python and the libraries that made its output. Absent if they were not recorded. */
  readonly versions?: Readonly<Record<string, string>>;
}

export interface InputReport {
  readonly stage: string;
  /** As the pipeline writes it, or a catalog table's name. */
  readonly path: string;
  /** Null for a catalog table. `modified` is the newest file's time, in ISO 8601. */
  readonly files: { readonly count: number; readonly bytes: number; readonly modified: string } | null;
}

export interface SeedReport {
  readonly stage: string;
  /** What draws with it: a split, a sample, a model, a strategy. */
  readonly of: string;
  readonly seed: number;
}

/** A warning, or a piece of advice. `code` is stable. */
export interface Warning {
  readonly code: string;
  readonly message: string;
  /** None if it is about the run as a whole, such as a cluster that was not deleted. */
  readonly stage?: string;
}

export interface RunFailure {
  readonly code: string;
  readonly message: string;
  readonly fix?: string;
  /** After an `'input'` failure, running again cannot help until the pipeline, the call or the data changes. */
  readonly kind: 'input' | 'runtime';
  readonly stage?: string;
  readonly at?: string;
}

type ResultOf<Declared> = Declared extends unknown
  ? ResultTypes<Declared>[ReportKindOf<Declared> & keyof ResultTypes]
  : never;

export type ResultsOf<R extends Results> = { readonly [Name in keyof R]: ResultOf<R[Name]> };

/** What `run` returns for a pipeline: `ReportOf<typeof music>`. */
export type ReportOf<P extends Pipeline> = Report<ResultsOf<ReturnType<P['build']>>>;

/** What a run returns and `report.json` holds. Without an argument, it is the report of any pipeline. */
export interface Report<R = Readonly<Record<string, AnyResult>>> {
  readonly format: 1;
  readonly pipeline: string;
  readonly run: string;
  readonly status: 'running' | 'succeeded' | 'failed' | 'cancelled';
  /** In ISO 8601. */
  readonly started: string;
  readonly seconds: number;
  readonly params: Readonly<Record<string, unknown>>;
  /** Spark's is there only if the run started it. */
  readonly versions: Readonly<Record<string, string>>;
  /** The shell command that repeats the run, if `recloom run` started it. */
  readonly command?: string;
  /** The sources that were reached. */
  readonly inputs: readonly InputReport[];
  readonly seeds: readonly SeedReport[];
  readonly stages: readonly StageReport[];
  readonly warnings: readonly Warning[];
  /** After a failure, only those that finished. */
  readonly results: R;
  readonly error?: RunFailure;
  /** Where the full log is. */
  readonly log?: string;
}
