import type { Location } from '../dsl/location.js';

/** One thing wrong with a pipeline: what, where, and how to fix it. */
export interface Problem {
  readonly message: string;
  readonly fix?: string;
  readonly at: Location;
}
