import { RecloomError } from '../shared/errors.js';

type Code = 'report-missing' | 'report-damaged' | 'report-too-new' | 'report-mismatch' | 'report-incomplete';

/** Why a report could not be loaded. `code` is stable. */
export class ReportError extends RecloomError {
  override readonly name = 'ReportError';

  constructor(
    override readonly code: Code,
    message: string,
    fix: string,
  ) {
    super(code, `${message}\n${fix}`, fix);
  }
}
