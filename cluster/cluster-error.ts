/** A failure of a launcher or a store, put so that a user can act on it. `code` is stable. */
export class ClusterError extends Error {
  override readonly name = 'ClusterError';

  constructor(
    readonly code: string,
    message: string,
    readonly fix?: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
