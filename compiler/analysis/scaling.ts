import type { ScalingNode } from '../../dsl/analysis.js';
import { Call } from '../python-text.js';
import { checkMetrics } from '../results/metrics.js';
import { compileModel, type ResultContext, takesRatings, useBy } from '../results/models.js';
import { checkProtocol, compileHoldouts, compileTraining } from '../results/training.js';
import { checkLabels, checkOptions, type Fault, optional, type Rule, seed, wholeNumber } from '../rules.js';
import type { Step } from '../script.js';

const FRACTIONS: Rule = {
  expected: 'a list of different numbers above 0 and at most 1',
  accepts: (values) =>
    Array.isArray(values) &&
    values.length > 0 &&
    new Set(values).size === values.length &&
    values.every((value) => typeof value === 'number' && value > 0 && value <= 1),
};

function checkScaling({ models, sizes, metrics, protocol, options }: ScalingNode): Fault[] {
  const rules = { fractions: FRACTIONS, repeats: optional(wholeNumber(1, 100)), seed: optional(seed) };
  return [
    ...checkOptions('scaling', options, rules),
    ...checkMetrics('scaling', metrics),
    ...checkProtocol('scaling', protocol),
    ...checkLabels('scaling: a model', Object.keys(models)),
    ...(sizes ? [] : [{ message: 'scaling needs a split with a test part.' }]),
    ...(Object.keys(models).length > 0 ? [] : [{ message: 'scaling needs at least one model.' }]),
  ];
}

export function compileScaling(node: ScalingNode, name: string, results: ResultContext): Step | undefined {
  const { context } = results;
  const { at } = node;
  const models = Object.entries(node.models).flatMap(([label, declared]) => {
    const model = compileModel(declared, results);
    return model ? { label, model } : [];
  });
  if (!context.passes(at, checkScaling(node)) || !node.sizes) return undefined;

  const takeRatings = new Map(models.map(({ label, model }) => [label, takesRatings(model)]));
  const sizes = [...node.sizes]
    .sort((a, b) => a.fraction - b.fraction)
    .map((size) => {
      const holdout = compileHoldouts(size, node.protocol, { at, takeRatings }, context);
      if (!holdout) return undefined;
      const entrants = models.map(({ label, model }) => {
        const training = size.training[label];
        const matrix =
          training && context.for(label, () => compileTraining(holdout.train, training, useBy(model, at), context));
        return [label, new Call('Entrant', [model.python, matrix])] as const;
      });
      return new Call('ScalingSize', [size.fraction], {
        holdout: holdout.step,
        ownHoldouts: holdout.own,
        models: Object.fromEntries(entrants),
      });
    });
  const metrics = [...new Set([node.metrics].flat())];
  return context.script.addNamed(name, at, 'Scaling', { sizes, repeats: node.options.repeats ?? 3, metrics });
}
