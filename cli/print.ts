import { printable } from '../report/text-table.js';

/** A command's answer: the value as JSON, or else its lines. */
export function print(json: boolean | undefined, value: unknown, lines: () => readonly string[]): void {
  process.stdout.write(`${json ? JSON.stringify(value, null, 2) : lines().map(printable).join('\n')}\n`);
}
