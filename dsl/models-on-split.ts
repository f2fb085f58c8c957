/** Named models that are fitted on a split's train + validation, and scored on its test part. */
import { NODE, PARTS, PREPARATIONS, PREPROCESSING } from './hidden.js';
import { assertKind } from './kinds.js';
import { type Model, trainingOf } from './model.js';
import {
  type Holdout,
  type ModelNode,
  node,
  type Node,
  type ProtocolNode,
  type TableNode,
  type Training,
} from './nodes.js';
import { type Metric, type Protocol, protocolOf } from './protocol.js';
import type { Split } from './split.js';

export type ModelsOnSplitNode = Node<
  'modelsOnSplit',
  { models: Readonly<Record<string, ModelNode>>; metrics: unknown; protocol: ProtocolNode; hasTest: boolean }
>;

export interface TestRound extends Holdout {
  /** For each model. */
  readonly training: Readonly<Record<string, Training>>;
}

interface ModelsOnSplit {
  readonly input: ModelsOnSplitNode;
  /** For the result's entry in the report. */
  readonly entry: { readonly names: string[]; readonly metrics: Metric[] };
  /** The rows to fit and to score, with the split's merge and preparation. `narrow` may first take some of each. */
  readonly round: (narrow?: (train: TableNode, test: TableNode) => [TableNode, TableNode]) => TestRound;
}

export function modelsOnSplit(
  name: string,
  models: Readonly<Record<string, Model>>,
  { split, metrics, ...protocol }: Protocol & { readonly split: Split; readonly metrics: readonly Metric[] },
): ModelsOnSplit {
  assertKind(`${name}: split`, split, 'split');
  for (const model of Object.values(models)) assertKind(`${name}: each entry of { name: model }`, model, 'model');
  const each = <T>(valueOf: (model: Model) => T): Record<string, T> =>
    Object.fromEntries(Object.entries(models).map(([label, model]) => [label, valueOf(model)]));
  const { refit, test } = split[PARTS];
  const nodes = each((model) => model[NODE]);
  return {
    input: node('modelsOnSplit', { models: nodes, metrics, protocol: protocolOf(protocol), hasTest: !!test }),
    entry: { names: Object.keys(models), metrics: [metrics].flat() },
    round(narrow = (...parts) => parts) {
      const { prepared, ...holdout } = split[PREPROCESSING].round(...narrow(refit, test ?? refit));
      return { ...holdout, training: each((model) => trainingOf(prepared, model[PREPARATIONS])) };
    },
  };
}
