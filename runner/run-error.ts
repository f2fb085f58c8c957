import type { Report, RunFailure } from '../report/types.js';
import type { ErrorCode } from '../shared/error-codes.js';
import { RecloomError } from '../shared/errors.js';

function describe({ message, fix, stage, at }: RunFailure, log: string | undefined): string {
  const place = stage && `In stage '${stage}'${at === undefined ? '' : ` (${at})`}:`;
  return [place, message, fix, log && `Full log: ${log}`].filter((line) => line !== undefined).join('\n');
}

/** A run that failed or was cancelled. `report` holds what did finish. */
export class RunError extends RecloomError {
  override readonly name = 'RunError';
  // The code and its kind are the report's, which a job of another version may have written.
  declare readonly code: string;
  override readonly kind: RunFailure['kind'];

  constructor(
    readonly report: Report & { readonly error: RunFailure },
    options?: ErrorOptions,
  ) {
    super(report.error.code as ErrorCode, describe(report.error, report.log), report.error.fix, options);
    this.kind = report.error.kind;
  }
}
