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

/** Whether a run was lost sight of, rather than seen to fail. */
export function isOutOfReach(error: unknown): boolean {
  return error instanceof ClusterError && error.code === 'contact-lost';
}

/** Whether the call or the options are at fault, so that trying again cannot help. */
export function isMistake({ code }: ClusterError): boolean {
  return /^invalid-|-invalid$/.test(code);
}
