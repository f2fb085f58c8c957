import type { ModelsOnSplitNode, TestRound } from '../../dsl/models-on-split.js';
import type { TableNode } from '../../dsl/nodes.js';
import { checkLabels } from '../../dsl/rules.js';
import type { ModelsInput } from '../../dsl/stage.js';
import type { Context } from '../context.js';
import { Call } from '../python-text.js';
import { checkMetrics } from './metrics.js';
import { compileModel, useBy } from './models.js';
import { checkProtocol, compileHoldout, compileTraining } from './training.js';

/** Neither merging nor weighing changes how many users an item has. */
function hasPairsOf(rows: TableNode, train: TableNode): boolean {
  return rows === train || ((rows.kind === 'merge' || rows.kind === 'weigh') && hasPairsOf(rows.input, train));
}

export function compileModelsOnSplit(
  owner: string,
  node: ModelsOnSplitNode,
  context: Context,
): ModelsInput | undefined {
  const { protocol, at } = node;
  const labels = Object.keys(node.models);
  context.reportFaults(at, [
    ...checkMetrics(owner, node.metrics),
    ...checkProtocol(owner, protocol),
    ...checkLabels(`${owner}: a model`, labels),
    ...(node.hasTest ? [] : [{ message: `${owner} needs a split with a test part.` }]),
    ...(labels.length > 0 ? [] : [{ message: `${owner} needs at least one model.` }]),
  ]);
  const models = Object.entries(node.models).flatMap(([label, declared]) => {
    const model = compileModel(declared, context);
    return model ? { label, model, use: useBy(model, at) } : [];
  });
  const onAmounts = models.filter(({ use }) => !use.ratings);
  const ratings = onAmounts.length < models.length;

  // The shared holdout is for ratings if any model takes ratings. The others then get the one that they would have
  // alone, unless the split's own merge leaves no pair to merge.
  function on(round: TestRound): ReturnType<ModelsInput['on']> {
    const problems = context.problems.length;
    const shared = compileHoldout(round, protocol, { at, ratings }, context);
    if (!shared) return undefined;
    const summed =
      ratings && onAmounts.length > 0 && round.heldOut.kind !== 'merge' && context.problems.length === problems
        ? context.for('summed', () => compileHoldout(round, protocol, { at, ratings: false }, context))
        : undefined;
    const specs = models.map(({ label, model, use }) => {
      const training = round.training[label];
      const matrix = training && context.for(label, () => compileTraining(shared.train, training, use, context));
      return [label, new Call('ModelSpec', [model.python, matrix])] as const;
    });
    const hasBaseline = models.some(({ label, model }) => {
      const training = round.training[label];
      const isUnfiltered = training && 'rows' in training && hasPairsOf(training.rows, round.train);
      return isUnfiltered && model.family.isPopularityBaseline?.(model.valuesOf);
    });
    const baseline = (): unknown => compileTraining(shared.train, { rows: round.train }, { at, ratings }, context);
    return {
      models: Object.fromEntries(specs),
      holdout: shared.step,
      ownHoldouts: summed && Object.fromEntries(onAmounts.map(({ label }) => [label, summed.step])),
      baseline: () => (hasBaseline ? undefined : context.for('baseline', baseline)),
    };
  }
  return node.hasTest ? { metrics: [...new Set([node.metrics].flat())], on } : undefined;
}
