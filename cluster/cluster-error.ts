import { RecloomError } from '../shared/errors.js';

/** A failure of a launcher or a store. */
export class ClusterError extends RecloomError {
  override readonly name = 'ClusterError';
}

export function wrongOption(launcher: string, fault: string): ClusterError {
  return new ClusterError('invalid-option', `${launcher}: ${fault}.`);
}
