/** What `profile`, `graph`, `embed` and `scaling` give, and the nodes behind them. */
import type { FittedNode, Holdout, ModelNode, Node, Options, ProtocolNode, TableNode, Training } from './nodes.js';

/** A column of a table that describes users or items. */
export interface AttributeNode {
  readonly by: unknown;
  readonly from: TableNode | undefined;
}

export type ProfileNode = Node<'profile', { input: TableNode; interactions: boolean; options: Options }>;

export type GraphNode = Node<
  'graph',
  {
    input: TableNode;
    itemNames: TableNode | undefined;
    pairs: (AttributeNode & { readonly options: Options }) | undefined;
    options: Options;
  }
>;

export type EmbeddingNode = Node<
  'embedding',
  { model: FittedNode; names: TableNode | undefined; labels: AttributeNode | undefined; options: Options }
>;

export interface SizeNode extends Holdout {
  readonly fraction: number;
  /** For each model. */
  readonly training: Readonly<Record<string, Training>>;
}

export type ScalingNode = Node<
  'scaling',
  {
    models: Readonly<Record<string, ModelNode>>;
    /** One for each fraction. Undefined if the split has no test part. */
    sizes: readonly SizeNode[] | undefined;
    metrics: unknown;
    protocol: ProtocolNode;
    options: Options;
  }
>;

export type AnalysisNode = ProfileNode | GraphNode | EmbeddingNode | ScalingNode;
