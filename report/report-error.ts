type Code = 'report-missing' | 'report-damaged' | 'report-too-new' | 'report-mismatch' | 'report-incomplete';

/** Why a report could not be loaded. `code` is stable. */
export class ReportError extends Error {
  override readonly name = 'ReportError';

  constructor(
    readonly code: Code,
    message: string,
    fix: string,
  ) {
    super(`${message}\n${fix}`);
  }
}
