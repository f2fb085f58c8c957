import { printable } from '../report/text-table.js';
import { RecloomError } from '../shared/errors.js';

export const EXIT = { done: 0, failed: 1, wrong: 2, interrupted: 130 } as const;

/** A mistake in the call, or in the file that it names. The message's second line, if it has one, is the fix. */
export class UsageError extends RecloomError {
  override readonly name = 'UsageError';

  constructor(message: string) {
    super('invalid-usage', message, message.split('\n')[1]);
  }
}

export function printError(message: string): void {
  const [first = '', ...rest] = message.split('\n').map(printable);
  process.stderr.write(`${[`error: ${first}`, ...rest.map((line) => `       ${line}`)].join('\n')}\n`);
}

/** Prints the error with its fix, and sets the exit code for its kind. */
export function fail({ code, kind, message, fix = '' }: RecloomError): void {
  printError(message.includes(fix) ? message : `${message}\n${fix}`);
  process.exitCode = code === 'cancelled' ? EXIT.interrupted : { input: EXIT.wrong, runtime: EXIT.failed }[kind];
}
