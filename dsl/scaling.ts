import { NODE, REPORT_ENTRY, type TYPES } from './hidden.js';
import type { Interaction } from './interactions.js';
import type { Model } from './model.js';
import { modelsOnSplit } from './models-on-split.js';
import { node, type StageNode, type TableNode } from './nodes.js';
import type { Metric, Protocol } from './protocol.js';
import type { ReportEntry } from './result.js';
import { listWhere, optional, seed, wholeNumber } from './rules.js';
import type { Split } from './split.js';
import { declareStage } from './stage.js';

export interface Scaling<Models = unknown, M extends Metric = Metric> {
  readonly [NODE]: StageNode;
  readonly [REPORT_ENTRY]: ReportEntry<'scaling'>;
  readonly [TYPES]?: [Models, M];
}

export interface ScalingOptions<Row extends Interaction, M extends Metric> extends Protocol {
  readonly split: Split<Row, 'test'>;
  /** Shares of the users, each above 0 and at most 1. The users of a smaller one are among those of a larger. */
  readonly fractions: readonly number[];
  /** How often each model is fitted at each fraction, each time with its seed one higher. By default 3. */
  readonly repeats?: number;
  readonly metrics: readonly M[];
  /** Decides which users are drawn. */
  readonly seed?: number;
}

const FRACTIONS = listWhere(
  'a list of different numbers above 0 and at most 1',
  (values) =>
    new Set(values).size === values.length &&
    values.every((value) => typeof value === 'number' && value > 0 && value <= 1),
);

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
  const { input, entry, round } = modelsOnSplit('scaling', models, {
    split,
    metrics,
    excludeSeen,
    relevantFrom,
    candidates,
  });
  const sizes = (FRACTIONS.accepts(rest.fractions) ? rest.fractions : [])
    .toSorted((a, b) => a - b)
    .map((fraction) => ({ fraction, rows: round((train, test) => ofSomeUsers(train, test, fraction, rest.seed)) }));
  return declareStage({
    entry: { kind: 'scaling', ...entry },
    name: 'scaling',
    className: 'Scaling',
    inputs: { input },
    options: rest,
    rules: { fractions: FRACTIONS, repeats: optional(wholeNumber(1, 100)), seed: optional(seed) },
    fields: ({ input }, { repeats = 3 }, job) => ({
      sizes: sizes.map(({ fraction, rows }) => {
        const { holdout, ownHoldouts, models } = input.on(rows) ?? {};
        return job.instance('ScalingSize', [fraction], { holdout, ownHoldouts, models });
      }),
      repeats,
      metrics: input.metrics,
    }),
  });
}
