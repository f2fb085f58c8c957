import type { Launcher, Listener } from '../cluster/launchers/launcher.js';
import { local } from '../cluster/launchers/local.js';
import type { SubmissionRecord } from '../cluster/launchers/remote/submission-record.js';
import type { Report, Warning } from '../report/types.js';
import type { RunEvent } from './events.js';
import { absoluteRoot, runFolder } from './root.js';

export interface RunObserver {
  readonly signal?: AbortSignal;
  readonly onEvent?: (event: RunEvent) => void;
  /** Called with the run's id before anything starts. */
  readonly onRun?: (run: string) => void;
}

export interface RunSettings extends RunObserver {
  readonly on?: Launcher;
  readonly root?: string;
  /** The command line that repeats the run. */
  readonly command?: string;
  /** Leaves out report.md and report.html. */
  readonly jsonOnly?: boolean;
}

/** What the steps of one run share. It is the launcher's listener, and keeps its warnings for the report. */
export class RunContext implements Listener {
  readonly launcher: Launcher;
  readonly signal: AbortSignal | undefined;
  readonly root: string;
  #warnings: readonly Warning[] = [];

  constructor(
    /** The report as it stands before the job has written one. */
    readonly initial: Report,
    readonly settings: RunSettings,
    /** The run's folder on this machine. */
    readonly folder = runFolder(absoluteRoot(settings.root), initial.run),
    /** Set if another process started the run: its record, as it was when this one attached. */
    readonly attached?: SubmissionRecord,
  ) {
    ({ on: this.launcher = local(), signal: this.signal } = settings);
    this.root = absoluteRoot(settings.root);
  }

  get warnings(): readonly Warning[] {
    return this.#warnings;
  }

  readonly notify = (message: string): void => this.settings.onEvent?.({ event: 'status', message });

  readonly warn = (code: string, message: string): void => {
    this.#warnings = [...this.#warnings, { code, message }];
    this.settings.onEvent?.({ event: 'warning', code, message });
  };
}
