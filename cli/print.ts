import { printable } from '../report/text-table.js';

/** Prints a command's result as JSON, or else as lines of text. */
export function print(json: boolean | undefined, value: unknown, lines: () => readonly string[]): void {
  process.stdout.write(`${json ? JSON.stringify(value, null, 2) : lines().map(printable).join('\n')}\n`);
}
