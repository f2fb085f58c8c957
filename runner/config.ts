import type { Launcher } from '../cluster/launchers/launcher.js';

/** A place to run, and the root to use there unless another is given. It can be passed to `run` as it is. */
export interface Target {
  readonly on: Launcher;
  readonly root?: string;
}

/** The default export of `recloom.config.ts`. */
export interface Config {
  /** By the names that `--on` takes. */
  readonly targets: Readonly<Record<string, Target>>;
}
