import type { AnySearchNode, SearchNode } from '../../dsl/nodes.js';
import { type Fault, oneOf, optional, type Rule, seed, text, wholeNumber } from '../../dsl/rules.js';
import { checkOptions, checkValue, shown } from '../checks.js';
import type { Context } from '../context.js';
import { counted, MAX_FITS, MAX_TRIALS } from '../limits.js';
import { Call } from '../python-text.js';
import { Step } from '../script.js';
import { checkMetrics } from './metrics.js';
import { type CompiledModel, compileModel, useBy } from './models.js';
import { checkErrorMetrics, compileExamples } from './regression.js';
import { checkSpace, sizesOf, spaceInPython } from './space.js';
import { checkProtocol, compileHoldout, compileTraining } from './training.js';

const STRATEGIES = new Map<string, { type: string; samples: boolean; extra?: string }>([
  ['grid', { type: 'Grid', samples: false }],
  ['oneAtATime', { type: 'OneAtATime', samples: false }],
  ['random', { type: 'Random', samples: true }],
  ['tpe', { type: 'Tpe', samples: true, extra: 'tpe' }],
]);

const list: Rule = { expected: 'a list of metrics', accepts: Array.isArray };

function checkSearch(node: AnySearchNode, metrics: readonly unknown[]): Fault[] {
  const { options } = node;
  const strategy = oneOf(...STRATEGIES.keys());
  const samples = STRATEGIES.get(options.strategy as string)?.samples;
  if (samples === undefined) return checkValue('search: strategy', options.strategy, strategy);
  const sampling = samples && { trials: wholeNumber(1, MAX_TRIALS), seed: optional(seed) };
  const faults = checkOptions('search', options, { strategy, select: text, metrics: optional(list), ...sampling });
  if (node.kind === 'regressionSearch') return faults.length > 0 ? faults : checkErrorMetrics(metrics);
  if (faults.length === 0) faults.push(...checkMetrics('search', metrics));
  if (node.rounds.length === 0) {
    const fix = 'Give the split a validation share, or carve one with split.withValidation({ share: 0.1 }).';
    faults.push({ message: 'A search needs a split with a validation part.', fix });
  }
  return [...faults, ...checkProtocol('search', node.protocol)];
}

/** An upper bound on the number of trials: a value may be the model's own, or be drawn twice. */
function trialsOf({ space, options }: AnySearchNode): bigint {
  if (options.strategy === 'grid') return sizesOf(space).reduce((all, size) => all * size, 1n);
  if (options.strategy === 'oneAtATime') return sizesOf(space).reduce((all, size) => all + size, 0n);
  return BigInt(Number(options.trials));
}

function checkSize(node: AnySearchNode): Fault[] {
  const trials = trialsOf(node);
  if (trials > MAX_TRIALS) {
    const message = `The search has ${counted(trials)} trials, and the limit is ${counted(MAX_TRIALS)}.`;
    const fix = "Try fewer values, or use random search: search(model, { strategy: 'random', trials: 100, space, … }).";
    return [{ message, fix }];
  }
  const folds = node.kind === 'search' ? node.rounds.length : 1;
  if (Number(trials) * folds <= MAX_FITS) return [];
  const message = `The search has ${counted(trials)} trials on each of ${folds} folds, and the limit is ${counted(MAX_FITS)} fits.`;
  return [{ message, fix: 'Use fewer folds, or random search with fewer trials.' }];
}

/** The model, with all the values that its search may choose. */
function searched(model: CompiledModel, { space, options }: AnySearchNode): CompiledModel {
  function valuesOf(name: string): readonly unknown[] {
    const tried: unknown = space[name];
    if (!Array.isArray(tried)) return model.valuesOf(name);
    return options.strategy === 'oneAtATime' ? model.valuesOf(name).concat(tried) : tried;
  }
  return { ...model, valuesOf };
}

function compileRounds(node: SearchNode, model: CompiledModel, context: Context): unknown[] {
  const use = useBy(model, node.at);
  return node.rounds.map((round) => {
    const holdout = compileHoldout(round, node.protocol, use, context);
    return holdout && new Call('Round', [holdout.step, compileTraining(holdout.train, round.training, use, context)]);
  });
}

interface CompiledSearch {
  readonly step: Step;
  readonly model: CompiledModel;
}

export function compileSearch(node: AnySearchNode, context: Context): CompiledSearch | undefined {
  return context.once(node, undefined, () => addSearch(node, context));
}

function addSearch(node: AnySearchNode, context: Context): CompiledSearch | undefined {
  const { options, at } = node;
  const base = compileModel(node.model, context);
  const metrics = [...new Set([options.select, options.metrics ?? []].flat())];
  const hasSoundOptions = !context.reportFaults(at, checkSearch(node, metrics));
  const strategy = STRATEGIES.get(options.strategy as string);
  if (!base || !strategy) return undefined;

  const model = searched(base, node);
  const sound = !context.reportFaults(at, checkSpace(node.space, model, strategy.samples));
  if (sound && hasSoundOptions) context.reportFaults(at, checkSize(node));
  if (sound) context.reportFaults(at, model.family.conflicts?.(model.valuesOf, shown) ?? []);
  if (strategy.extra !== undefined) context.script.extras.add(strategy.extra);

  const [type, data] =
    node.kind === 'search'
      ? ['Search', { rounds: compileRounds(node, model, context) }]
      : [
          'RegressionSearch',
          { examples: compileExamples(model, { split: node.split, part: 'validation', at }, context) },
        ];
  const space = sound ? spaceInPython(node.space, model) : {};
  const fields = {
    model: base.python,
    strategy: new Call(strategy.type, [space], { trials: options.trials, seed: options.seed }),
    ...data,
    select: options.select,
    metrics,
  };
  return { step: context.addStep(node, 'search', type, fields), model };
}
