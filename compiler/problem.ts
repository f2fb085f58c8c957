import type { Location } from '../dsl/location.js';

/** One thing wrong with a pipeline: what, where, and the way out. */
export interface Problem {
  readonly message: string;
  readonly fix?: string;
  readonly at: Location;
}
