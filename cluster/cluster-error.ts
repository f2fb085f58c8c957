import { RecloomError } from '../shared/errors.js';

/** A failure of a launcher or a store. */
export class ClusterError extends RecloomError {
  override readonly name = 'ClusterError';
}
