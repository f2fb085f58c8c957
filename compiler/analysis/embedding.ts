import type { EmbeddingNode } from '../../dsl/analysis.js';
import type { ResultContext } from '../results/models.js';
import { checkedApart, checkOptions, oneOf, optional, seed, wholeNumber } from '../rules.js';
import type { Step } from '../script.js';
import { compileNames } from '../serving/fitted.js';
import { compileAttribute } from './attribute.js';

const MOST_POINTS = 200_000;

const OPTIONS = {
  side: optional(oneOf('user', 'item')),
  method: optional(oneOf('umap', 'pca')),
  sample: optional(wholeNumber(5, MOST_POINTS)),
  seed: optional(seed),
  names: checkedApart,
  labels: checkedApart,
};

export function compileEmbedding(node: EmbeddingNode, name: string, results: ResultContext): Step | undefined {
  const { context } = results;
  const { options, at } = node;
  const model = results.fitted(node.model);
  const faults = checkOptions('embed', options, OPTIONS);
  if (model?.family === 'popularity' || model?.family === 'biases') {
    faults.push({ message: `embed: ${model.family} has no learnt factors to draw.`, fix: 'Fit als, sgd or lightfm.' });
  }
  if (!context.passes(at, faults) || !model) return undefined;

  const { method = 'umap', sample = MOST_POINTS } = options;
  if (method === 'umap') context.script.extras.add('umap');
  const side = options.side === 'user' ? 'user' : 'item';
  const subject = { side, ids: model.ids, at } as const;
  const names = node.names ?? (side === 'item' ? node.model.itemNames : undefined);
  return context.script.addNamed(name, at, 'Embedding', {
    model: model.step,
    side,
    method,
    sample,
    seed: options.seed ?? 0,
    names: compileNames('embed: names', names, subject, context),
    by: node.labels?.by,
    labels: node.labels && compileAttribute('embed: labels', node.labels, subject, context),
  });
}
