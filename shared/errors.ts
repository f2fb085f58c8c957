import { ERROR_KINDS, type ErrorCode } from './error-codes.js';

/**
 * The base of every error that recloom throws on purpose.
 *
 * @example
 * if (error instanceof RecloomError && error.kind === 'input') console.error(error.code, error.fix);
 */
export class RecloomError extends Error {
  override readonly name: string = 'RecloomError';
  /** Names the cause, and is stable across versions. */
  readonly code: string;
  /** `'input'` if trying again cannot help until the pipeline, the call or the data changes. */
  readonly kind: 'input' | 'runtime';
  /** What to do about it, where that is known. */
  readonly fix?: string;

  /** @internal */
  constructor(code: ErrorCode, message: string, fix?: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
    this.kind = ERROR_KINDS[code];
    this.fix = fix;
  }

  /** @internal An `ArgumentError` cannot extend both this class and `TypeError`, so it is counted here. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return super[Symbol.hasInstance](value) || (this === RecloomError && value instanceof ArgumentError);
  }
}

/** A function of the DSL got the wrong kind of argument. Callers may catch it as a `TypeError` or a `RecloomError`. */
export class ArgumentError extends TypeError implements RecloomError {
  readonly code = 'invalid-argument';
  readonly kind = ERROR_KINDS[this.code];
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is RecloomError & { code: ErrorCode } {
  return error instanceof RecloomError && codes.some((code) => code === error.code);
}

/** A `catch` handler that turns errors with these codes into undefined. */
export function ignore(...codes: ErrorCode[]): (error: unknown) => undefined {
  return (error) => {
    if (!hasCode(error, ...codes)) throw error;
  };
}
