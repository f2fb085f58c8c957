/** Applies to rows the merge and preparation that a model was chosen with, skipping those that they have had. */
import type { SqlNode, TableNode } from './nodes.js';
import { appliedTo, matches, operationsOf, type Pattern } from './pattern.js';
import type { Recipe } from './preprocessing.js';

/** Any merge counts as the merge, and any BM25 as the BM25, because a second one would corrupt the values. */
function isResultOf(pattern: Pattern, rows: TableNode): boolean {
  const { input, output } = pattern;
  if ('input' in output && output.input === input) {
    if (output.kind === 'merge') return rows.kind === 'merge';
    if (output.kind === 'weigh' && output.weighting.name === 'bm25') {
      return rows.kind === 'weigh' && rows.weighting.name === 'bm25';
    }
  }
  return matches(pattern, rows);
}

function tablesIn({ values }: SqlNode): TableNode[] {
  return values.flatMap((value) => ('table' in value ? value.table : 'sql' in value ? tablesIn(value.sql) : []));
}

/** How often all of the rows have been through a pattern. */
function timesIn(rows: TableNode, pattern: Pattern): number {
  const isWeighting = pattern.output.kind === 'weigh' && pattern.output.input === pattern.input;
  const counted = new Map<TableNode, number>();
  function before(node: TableNode): number {
    // A table has raw values, so its interactions start without a weighting. A union has that of its first input.
    if (isWeighting && node.kind === 'interactions' && !node.keepsRoles) return 0;
    if (!isWeighting && node.kind === 'union') return Math.min(times(node.input), times(node.other));
    if (node.kind === 'query') return Math.max(0, ...tablesIn(node.sql).map(times));
    return 'input' in node ? times(node.input) : 0;
  }
  function times(node: TableNode): number {
    const count = counted.get(node) ?? before(node) + Number(isResultOf(pattern, node));
    counted.set(node, count);
    return count;
  }
  return times(rows);
}

function branchesOf(rows: TableNode): TableNode[] {
  return rows.kind === 'union' ? [rows.input, rows.other].flatMap(branchesOf) : [rows];
}

/** Where prepared rows were put together with others, only the others get the operation. */
function applied(rows: TableNode, operation: Pattern, wanted: number): TableNode {
  const has = (some: TableNode): boolean => timesIn(some, operation) >= wanted;
  if (has(rows)) return rows;
  const hasSameRoles =
    rows.kind === 'interactions' && Object.entries(rows.roles).every(([role, name]) => role === name);
  const needsAllRows = ['keep', 'weigh'].includes(operation.output.kind);
  if (!hasSameRoles || needsAllRows || !branchesOf(rows.input).some(has)) return appliedTo(rows, operation);

  function completed(some: TableNode): TableNode {
    if (has(some)) return some;
    if (some.kind !== 'union') return appliedTo(some, operation);
    return Object.freeze({ ...some, input: completed(some.input), other: completed(some.other) });
  }
  return Object.freeze({ ...rows, input: completed(rows.input) });
}

/**
 * The rows after each operation of the recipe that they lack. Operations are counted, because the recipe's own rows
 * may have been through the same one before they were split.
 */
export function withMissingSteps(rows: TableNode, { train, steps }: Recipe): TableNode {
  // A copy tells the steps' input from the same rows reached another way, such as `split.train` in a join.
  const input: TableNode = Object.freeze({ ...train });
  const prepared = steps.reduce((soFar, step) => step(soFar), input);
  if (prepared === input) return rows;

  const whole = { input, output: prepared };
  const hasAll = timesIn(rows, whole) >= timesIn(prepared, whole);
  return operationsOf(whole).reduce((soFar, operation) => {
    // A later step may drop a weighting, so only those that last to the end are wanted.
    if (operation.output.kind === 'weigh') return applied(soFar, operation, timesIn(prepared, operation));
    return hasAll ? soFar : applied(soFar, operation, timesIn(operation.output, operation));
  }, rows);
}
