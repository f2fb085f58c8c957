import { counted } from '../../report/format.js';
import { printable, textTable } from '../../report/text-table.js';
import type { Check } from './checks.js';

function rowsOf({ name, status, message, fix }: Check, index: number, checks: readonly Check[]): string[][] {
  const before = checks[index - 1];
  // Several checks can fail for one cause.
  if (fix !== null && before?.message === message && before.fix === fix) return [[status, name, 'The same.']];
  const lines = [message, ...(fix === null ? [] : [`Fix: ${fix}`])].flatMap((text) => text.split('\n'));
  return lines.map((line, number) => (number === 0 ? [status, name, line] : ['', '', line]));
}

/** `labels` says what each target is. */
export function terminalChecks(checks: readonly Check[], labels: ReadonlyMap<string, string>): string {
  const sections = [null, ...labels.keys()].map((target) => [
    target === null ? 'recloom' : printable(`${target}: ${labels.get(target) ?? ''}`),
    ...textTable(checks.filter((check) => check.target === target).flatMap(rowsOf)).map((line) => `  ${line}`),
  ]);
  const count = (status: Check['status']): number => checks.filter((check) => check.status === status).length;
  const total = `${count('ok')} ok, ${counted(count('warning'), 'warning')}, ${count('failed')} failed.`;
  return [...sections, [total]].map((lines) => `${lines.join('\n')}\n`).join('\n');
}
