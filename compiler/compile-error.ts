import { relative } from 'node:path';
import { RecloomError } from '../shared/errors.js';
import type { Problem } from './problem.js';

function describe({ at, message, fix }: Problem): string {
  const nearby = relative(process.cwd(), at.file);
  const file = nearby.startsWith('..') ? at.file : nearby;
  return `${file}:${at.line}: ${message}${fix === undefined ? '' : `\n  ${fix}`}`;
}

/** Everything that is wrong with a pipeline. */
export class CompileError extends RecloomError {
  override readonly name = 'CompileError';
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    // A step that serves several folds or parts is checked once for each.
    const distinct = [...new Map(problems.map((problem) => [describe(problem), problem])).values()];
    distinct.sort((a, b) => a.at.file.localeCompare(b.at.file) || a.at.line - b.at.line);
    super('invalid-pipeline', distinct.map(describe).join('\n'));
    this.problems = distinct;
  }
}
