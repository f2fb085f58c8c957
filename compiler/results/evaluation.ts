import type { EvaluationNode, TableNode } from '../../dsl/nodes.js';
import { Call } from '../python-text.js';
import { checkLabels } from '../rules.js';
import type { Step } from '../script.js';
import { checkMetrics } from './metrics.js';
import { compileModel, type ResultContext, takesRatings, useBy } from './models.js';
import { checkProtocol, compileHoldouts, compileTraining } from './training.js';

/** Neither merging nor weighing changes how many users an item has. */
function hasPairsOf(rows: TableNode, train: TableNode): boolean {
  return rows === train || ((rows.kind === 'merge' || rows.kind === 'weigh') && hasPairsOf(rows.input, train));
}

export function compileEvaluation(node: EvaluationNode, name: string, results: ResultContext): Step | undefined {
  const { context } = results;
  const { at } = node;
  const faults = [
    ...checkMetrics('evaluate', node.metrics),
    ...checkProtocol('evaluate', node.protocol),
    ...checkLabels('evaluate: a model', Object.keys(node.models)),
  ];
  if (!node.holdout) faults.push({ message: 'evaluate needs a split with a test part.' });
  if (Object.keys(node.models).length === 0) faults.push({ message: 'evaluate needs at least one model.' });
  context.passes(at, faults);

  const entrants = Object.entries(node.models).flatMap(([label, entrant]) => {
    const model = compileModel(entrant.model, results);
    return model ? { label, model, training: entrant.training } : [];
  });
  const takeRatings = new Map(entrants.map(({ label, model }) => [label, takesRatings(model)]));
  const holdout = node.holdout && compileHoldouts(node.holdout, node.protocol, { at, takeRatings }, context);
  if (!holdout) return undefined;

  const models = entrants.map(({ label, model, training }) => {
    const matrix = context.for(label, () => compileTraining(holdout.train, training, useBy(model, at), context));
    return [label, new Call('Entrant', [model.python, matrix])] as const;
  });
  const metrics = [...new Set([node.metrics].flat())];
  const { ratings } = holdout;
  const unprepared = { rows: node.holdout.train };
  const hasBaseline = entrants.some(
    ({ model, training }) =>
      model.valuesOf('by').every((by) => by === 'users') &&
      'rows' in training &&
      hasPairsOf(training.rows, unprepared.rows),
  );
  return context.script.addNamed(name, at, 'Evaluate', {
    models: Object.fromEntries(models),
    holdout: holdout.step,
    ownHoldouts: holdout.own,
    metrics,
    baseline: hasBaseline
      ? undefined
      : context.for('baseline', () => compileTraining(holdout.train, unprepared, { at, ratings }, context)),
  });
}
