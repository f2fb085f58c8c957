import type { ScalingNode } from './analysis.js';
import { CUT, NODE, PREPARATIONS, PREPROCESSING, REPORT_ENTRY, type TYPES } from './hidden.js';
import type { Interaction } from './interactions.js';
import { assertKind } from './kinds.js';
import { type Model, trainingOf } from './model.js';
import { node } from './node.js';
import type { TableNode } from './nodes.js';
import { type Metric, type Protocol, protocolOf } from './protocol.js';
import type { ReportEntry } from './result.js';
import type { Split } from './split.js';

export interface Scaling<Models = unknown, M extends Metric = Metric> {
  readonly [NODE]: ScalingNode;
  readonly [REPORT_ENTRY]: ReportEntry<'scaling'>;
  readonly [TYPES]?: [Models, M];
}

interface ScalingOptions<Row extends Interaction, M extends Metric> extends Protocol {
  readonly split: Split<Row, 'test'>;
  /** Shares of the users, each above 0 and at most 1. The users of a smaller one are among those of a larger. */
  readonly fractions: readonly number[];
  /** How often each model is fitted at each fraction, each time with its seed one higher. By default 3. */
  readonly repeats?: number;
  readonly metrics: readonly M[];
  /** Decides which users are drawn. */
  readonly seed?: number;
}

function ofSomeUsers(train: TableNode, test: TableNode, fraction: number, seed?: number): [TableNode, TableNode] {
  if (fraction === 1) return [train, test];
  const suffix = `${Number((100 * fraction).toPrecision(6))}pct`;
  const drawn = node('sample', { input: train, options: { fraction, by: 'users', seed }, keepUsersOf: [], suffix });
  return [drawn, node('join', { input: test, other: drawn, on: ['user'], how: 'semi', suffix })];
}

/** Fits each model on train + validation and scores it on test, for growing shares of the users, and times both. */
export function scaling<Models extends Readonly<Record<string, Model>>, Row extends Interaction, M extends Metric>(
  models: Models,
  options: ScalingOptions<Row, M>,
): Scaling<Models, M> {
  const { split, metrics, excludeSeen, relevantFrom, candidates, ...rest } = options;
  assertKind('scaling: split', split, 'split');
  const named = Object.entries(models);
  for (const [, model] of named) assertKind('scaling: each entry of { name: model }', model, 'model');
  const { refit, test } = split[CUT];
  const sizes = [rest.fractions].flat().map((fraction) => {
    const { prepared, ...holdout } = split[PREPROCESSING].round(
      ...ofSomeUsers(refit, test ?? refit, fraction, rest.seed),
    );
    const training = named.map(([name, model]) => [name, trainingOf(prepared, model[PREPARATIONS])] as const);
    return { fraction, ...holdout, training: Object.fromEntries(training) };
  });
  return Object.freeze({
    [REPORT_ENTRY]: { kind: 'scaling' as const, names: Object.keys(models), metrics: [metrics].flat() },
    [NODE]: node('scaling', {
      models: Object.fromEntries(named.map(([name, model]) => [name, model[NODE]])),
      sizes: test && sizes,
      metrics,
      protocol: protocolOf({ excludeSeen, relevantFrom, candidates }),
      options: rest,
    }),
  });
}
