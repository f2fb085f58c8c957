import type { Report, RunFailure } from '../report/types.js';

function describe({ message, fix, stage, at }: RunFailure, log: string | undefined): string {
  const place = stage === undefined ? [] : [`In stage '${stage}'${at === undefined ? '' : ` (${at})`}:`];
  return [
    ...place,
    message,
    ...(fix === undefined ? [] : [fix]),
    ...(log === undefined ? [] : [`Full log: ${log}`]),
  ].join('\n');
}

/** A run that failed or was cancelled. `code` is stable, and `report` holds what did finish. */
export class RunError extends Error {
  override readonly name = 'RunError';
  readonly code: string;

  constructor(
    readonly report: Report & { readonly error: RunFailure },
    options?: ErrorOptions,
  ) {
    super(describe(report.error, report.log), options);
    this.code = report.error.code;
  }
}
