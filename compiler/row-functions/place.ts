import { readFileSync } from 'node:fs';
import type { Location } from '../../dsl/location.js';
import type { RowFunction } from '../../dsl/nodes.js';
import type { Span } from './syntax/tree.js';

function linesOf(file: string): string[] {
  try {
    return readFileSync(file, 'utf8').split('\n');
  } catch {
    return [];
  }
}

/** Without what transpilers change freely. */
function essence(code: string): string {
  return code.replace(/[\s'"`()!?]/g, '');
}

/**
 * Where a piece of a function is in the user's file. Transpilers move line breaks, and the function may be declared
 * far from its use, so the offset is trusted only if the file bears it out. Failing that, the piece is looked for
 * nearby, and then the line of the call has to do.
 */
export function placeOf(span: Span, { at, source }: RowFunction): Location {
  const piece = essence(span.text.split('\n')[0] ?? '');
  const reach = 2 * source.split('\n').length + 1;
  const nearby = linesOf(at.file).slice(at.line - 1, at.line - 1 + reach);
  const holds = (line = ''): boolean => essence(line).includes(piece);
  const offset = holds(nearby[span.offset]) ? span.offset : nearby.findIndex(holds);
  return { file: at.file, line: at.line + Math.max(offset, 0) };
}
