import { NODE } from '../../dsl/hidden.js';
import type { Index } from '../../dsl/indexes.js';
import { nodeKind } from '../../dsl/kinds.js';
import type { Location } from '../../dsl/location.js';
import type { IndexComparisonNode, IndexNode } from '../../dsl/nodes.js';
import { ERROR_METRICS, isMetricIn } from '../../shared/metrics.js';
import type { Context } from '../context.js';
import { Call, variableName } from '../python-text.js';
import { checkMetrics, listLength } from '../results/metrics.js';
import type { ResultContext } from '../results/models.js';
import { compileHoldout } from '../results/training.js';
import {
  anyNumber,
  checkLabels,
  checkOptions,
  type Fault,
  flag,
  optional,
  type Rules,
  shown,
  wholeNumber,
} from '../rules.js';
import type { Step } from '../script.js';
import type { CompiledFit } from './fitted.js';

interface Family {
  /** Its class in `jobs`. */
  readonly type: string;
  readonly extra: string;
  /** The parameter that only searching depends on. Indexes that differ in it alone share one build. */
  readonly effort: string;
  readonly rules: Rules;
}

const seed = wholeNumber(0, 2 ** 31 - 2);

const FAMILIES: Readonly<Record<IndexNode['family'], Family>> = {
  annoy: {
    type: 'Annoy',
    extra: 'annoy',
    effort: 'searchK',
    rules: { trees: wholeNumber(1, 10_000), searchK: optional(wholeNumber(1)), seed },
  },
  hnsw: {
    type: 'Hnsw',
    extra: 'faiss',
    effort: 'efSearch',
    rules: { m: wholeNumber(2, 1024), efConstruction: wholeNumber(1, 100_000), efSearch: wholeNumber(1, 1_000_000) },
  },
  ivf: {
    type: 'Ivf',
    extra: 'faiss',
    effort: 'probes',
    rules: { lists: optional(wholeNumber(1)), probes: wholeNumber(1), seed },
  },
};

/** The search of an index, with the stage that builds it. */
export function compileIndex(
  owner: string,
  given: unknown,
  model: CompiledFit,
  at: Location,
  context: Context,
  label?: string,
): Call | undefined {
  if (nodeKind(given) !== 'index') {
    context.passes(at, [{ message: `${owner} must be annoy(…), hnsw(…) or ivf(…), not ${shown(given)}.` }]);
    return undefined;
  }
  const node = (given as Index)[NODE];
  const { type, extra, effort: effortName, rules } = FAMILIES[node.family];
  context.passes(node.at, checkOptions(node.family, node.params, rules));
  context.script.extras.add(extra);
  const { [effortName]: effort, ...build } = node.params;
  const fields = { model: model.step, index: new Call(type, [], build) };
  const built = context.script.add(variableName(`${label ?? node.family}_index`), node.at, 'BuildIndex', fields);
  return new Call('IndexSearch', [built], { effort, params: { index: node.family, ...node.params } });
}

const COMPARISON = {
  k: listLength,
  sample: optional(wholeNumber(1)),
  excludeSeen: optional(flag),
  relevantFrom: optional(anyNumber),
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

export function compileIndexComparison(
  node: IndexComparisonNode,
  name: string,
  results: ResultContext,
): Step | undefined {
  const { context } = results;
  const { at, heldOut } = node;
  const entries = Object.entries(node.indexes ?? {});
  const faults = [
    ...checkOptions('compareIndexes', node.options, COMPARISON),
    ...checkRanking(node),
    ...checkLabels('compareIndexes: an index', Object.keys(node.indexes ?? {})),
  ];
  if (entries.length === 0) faults.push({ message: 'compareIndexes needs at least one index.' });
  const model = results.fitted(node.model);
  if (!context.passes(at, faults) || !model) return undefined;

  const { k, sample = 5000, excludeSeen = true, relevantFrom } = node.options;
  const protocol = { options: { excludeSeen, relevantFrom }, negatives: undefined };
  const holdout =
    heldOut && node.model.kind === 'fit'
      ? compileHoldout({ train: node.model.rows, heldOut }, protocol, { at, ratings: model.ratings ?? false }, context)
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
