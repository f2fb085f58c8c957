import type { AnySearchNode, SearchNode } from '../../dsl/nodes.js';
import type { Context } from '../context.js';
import { counted, MOST_FITS, MOST_TRIALS } from '../limits.js';
import { Call } from '../python-text.js';
import { checkOptions, checkValue, type Fault, oneOf, optional, type Rule, seed, text, wholeNumber } from '../rules.js';
import { checkMetrics } from './metrics.js';
import { type CompiledModel, type CompiledSearch, compileModel, type ResultContext, useBy } from './models.js';
import { checkErrorMetrics, compileExamples } from './regression.js';
import { checkSpace, sizesOf, spaceInPython } from './space.js';
import { checkProtocol, compileHoldout, compileTraining } from './training.js';

const STRATEGIES = new Map<unknown, { type: string; samples: boolean; extra?: string }>([
  ['grid', { type: 'Grid', samples: false }],
  ['oneAtATime', { type: 'OneAtATime', samples: false }],
  ['random', { type: 'Random', samples: true }],
  ['tpe', { type: 'Tpe', samples: true, extra: 'tpe' }],
]);

const list: Rule = { expected: 'a list of metrics', accepts: Array.isArray };

function checkSearch(node: AnySearchNode, metrics: readonly unknown[]): Fault[] {
  const { options } = node;
  const strategy = oneOf(...STRATEGIES.keys());
  const samples = STRATEGIES.get(options.strategy)?.samples;
  if (samples === undefined) return checkValue('search: strategy', options.strategy, strategy);
  const sampling = samples && { trials: wholeNumber(1, MOST_TRIALS), seed: optional(seed) };
  const faults = checkOptions('search', options, { strategy, select: text, metrics: optional(list), ...sampling });
  if (node.kind === 'regressionSearch') return faults.length > 0 ? faults : checkErrorMetrics(metrics);
  if (faults.length === 0) faults.push(...checkMetrics('search', metrics));
  if (node.rounds.length === 0) {
    const fix = 'Give the split a validation share, or carve one with split.withValidation({ share: 0.1 }).';
    faults.push({ message: 'A search needs a split with a validation part.', fix });
  }
  return [...faults, ...checkProtocol('search', node.protocol)];
}

/** At most, since a value may be the model's own, or be drawn twice. */
function trialsOf({ space, options }: AnySearchNode): bigint {
  if (options.strategy === 'grid') return sizesOf(space).reduce((all, size) => all * size, 1n);
  if (options.strategy === 'oneAtATime') return sizesOf(space).reduce((all, size) => all + size, 0n);
  return BigInt(Number(options.trials));
}

function checkSize(node: AnySearchNode): Fault[] {
  const trials = trialsOf(node);
  if (trials > MOST_TRIALS) {
    const message = `The search has ${counted(trials)} trials, and the limit is ${counted(MOST_TRIALS)}.`;
    const fix = "Try fewer values, or use random search: search(model, { strategy: 'random', trials: 100, space, … }).";
    return [{ message, fix }];
  }
  const folds = node.kind === 'search' ? node.rounds.length : 1;
  if (Number(trials) * folds <= MOST_FITS) return [];
  const message = `The search has ${counted(trials)} trials on each of ${folds} folds, and the limit is ${counted(MOST_FITS)} fits.`;
  return [{ message, fix: 'Use fewer folds, or random search with fewer trials.' }];
}

/** The model as its search may leave it. */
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

export function compileSearch(
  node: AnySearchNode,
  name: string | undefined,
  results: ResultContext,
): CompiledSearch | undefined {
  const { context } = results;
  const { options, at } = node;
  const base = compileModel(node.model, results);
  const metrics = [...new Set([options.select, options.metrics ?? []].flat())];
  const hasSoundOptions = context.passes(at, checkSearch(node, metrics));
  const strategy = STRATEGIES.get(options.strategy);
  if (!base || !strategy) return undefined;

  const model = searched(base, node);
  const sound = context.passes(at, checkSpace(node.space, model, strategy.samples));
  if (sound && hasSoundOptions) context.passes(at, checkSize(node));
  if (sound) context.passes(at, model.family.conflicts?.(model.valuesOf) ?? []);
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
  const { script } = context;
  const step = name === undefined ? script.add('search', at, type, fields) : script.addNamed(name, at, type, fields);
  return { step, model };
}
