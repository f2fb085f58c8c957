import { printable } from '../report/text-table.js';

export const EXIT = { done: 0, failed: 1, wrong: 2, interrupted: 130 } as const;

/** A mistake in the call, or in the file that it names. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

export function printError(message: string): void {
  const [first = '', ...rest] = message.split('\n').map(printable);
  process.stderr.write(`${[`error: ${first}`, ...rest.map((line) => `       ${line}`)].join('\n')}\n`);
}
