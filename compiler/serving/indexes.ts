import { NODE } from '../../dsl/hidden.js';
import type { ComparisonOptions, Index } from '../../dsl/indexes.js';
import { isKind } from '../../dsl/kinds.js';
import type { Location } from '../../dsl/location.js';
import type { IndexComparisonNode } from '../../dsl/nodes.js';
import { checkLabels, type Fault, optional, type Rules, wholeNumber } from '../../dsl/rules.js';
import { ERROR_METRICS, isMetricIn } from '../../shared/metrics.js';
import { checkOptions, shown } from '../checks.js';
import type { Context } from '../context.js';
import { Call, variableName } from '../python-text.js';
import { checkMetrics, listLength } from '../results/metrics.js';
import { compileHoldout, PROTOCOL } from '../results/training.js';
import type { Step } from '../script.js';
import { type CompiledFit, compileFitted } from './fitted.js';

/** The search of an index, with the stage that builds it. */
export function compileIndex(
  owner: string,
  given: unknown,
  model: CompiledFit,
  at: Location,
  context: Context,
  label?: string,
): Call | undefined {
  if (!isKind(given, 'index')) {
    context.reportFaults(at, [{ message: `${owner} must be annoy(…), hnsw(…) or ivf(…), not ${shown(given)}.` }]);
    return undefined;
  }
  const node = (given as Index)[NODE];
  const { name, className, extra, effort: effortName, rules } = node.family;
  context.reportFaults(node.at, checkOptions(name, node.params, rules));
  context.script.extras.add(extra);
  const { [effortName]: effort, ...build } = node.params;
  const fields = { model: model.step, index: new Call(className, [], build) };
  const built = context.script.add(variableName(`${label ?? name}_index`), node.at, 'BuildIndex', fields);
  return new Call('IndexSearch', [built], { effort, params: { index: name, ...node.params } });
}

const COMPARISON: Rules<Omit<ComparisonOptions<string, never>, 'indexes' | 'heldOut' | 'metrics'>> = {
  k: listLength,
  sample: optional(wholeNumber(1)),
  excludeSeen: PROTOCOL.excludeSeen,
  relevantFrom: PROTOCOL.relevantFrom,
};

function checkRanking({ model, heldOut, metrics, options }: IndexComparisonNode): Fault[] {
  if (!heldOut) {
    if (metrics === undefined && options.relevantFrom === undefined) return [];
    return [
      { message: 'compareIndexes: metrics and relevantFrom need heldOut rows.', fix: 'Add heldOut: split.test.' },
    ];
  }
  if (model.kind !== 'fit') {
    const fix = 'Leave out heldOut and metrics, or compare in the pipeline that fits it.';
    return [{ message: 'compareIndexes cannot score a loaded model on held-out rows.', fix }];
  }
  const faults = checkMetrics('compareIndexes', metrics);
  if (faults.length > 0) return faults;
  return (metrics as string[])
    .filter((metric) => isMetricIn(ERROR_METRICS, metric) || !(Number(metric.split('@')[1]) <= Number(options.k)))
    .map((metric) => ({
      message: `compareIndexes: ${shown(metric)} cannot be told from lists of ${shown(options.k)} items.`,
      fix: `Use a ranking metric of that length or less, such as 'ndcg@${String(options.k)}'.`,
    }));
}

export function compileIndexComparison(node: IndexComparisonNode, name: string, context: Context): Step | undefined {
  const { at, heldOut } = node;
  const entries = Object.entries(node.indexes ?? {});
  const faults = [
    ...checkOptions('compareIndexes', node.options, COMPARISON),
    ...checkRanking(node),
    ...checkLabels('compareIndexes: an index', Object.keys(node.indexes ?? {})),
  ];
  if (entries.length === 0) faults.push({ message: 'compareIndexes needs at least one index.' });
  const model = compileFitted(node.model, context);
  if (context.reportFaults(at, faults) || !model) return undefined;

  const { k, sample = 5000, excludeSeen = true, relevantFrom } = node.options;
  const protocol = { options: { excludeSeen, relevantFrom }, negatives: undefined };
  const ratings = model.family?.capabilities.includes('ratings') ?? false;
  const holdout =
    heldOut && node.model.kind === 'fit'
      ? compileHoldout({ train: node.model.rows, heldOut }, protocol, { at, ratings }, context)
      : undefined;
  const indexes = entries.map(
    ([label, index]) =>
      [label, compileIndex(`compareIndexes: ${shown(label)}`, index, model, at, context, label)] as const,
  );
  return context.script.addNamed(name, at, 'CompareIndexes', {
    model: model.step,
    indexes: Object.fromEntries(indexes),
    k,
    sample,
    excludeSeen,
    holdout: holdout?.step,
    metrics: holdout && [...new Set([node.metrics].flat())],
  });
}
