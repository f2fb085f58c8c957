import { withDefaults } from './family.js';
import { type Fitted, fittedNode } from './fit.js';
import { KIND, NODE, REPORT_ENTRY, type TYPES } from './hidden.js';
import type { Interactions } from './interactions.js';
import { assertKind } from './kinds.js';
import { type IndexComparisonNode, type IndexNode, node } from './nodes.js';
import type { Metric, Protocol } from './protocol.js';
import type { ReportEntry } from './result.js';
import { optional, type Rules, wholeNumber } from './rules.js';

/** A way to search a model's item factors approximately. It is built once for each model that it is used with. */
export interface Index {
  readonly [KIND]: 'index';
  readonly [NODE]: IndexNode;
}

export interface IndexFamily {
  /** Its function in the DSL. */
  readonly name: string;
  /** Its class in `recloom_jobs.api`. */
  readonly className: string;
  /** The optional set of Python packages that it needs. */
  readonly extra: string;
  /** The parameter that only searching depends on. Indexes that differ in it alone share one build. */
  readonly effort: string;
  readonly rules: Rules;
}

function index<Given extends object>(
  family: Omit<IndexFamily, 'rules'>,
  rules: NoInfer<Rules<Given>>,
  defaults: NoInfer<Given>,
  given: Given,
): Index {
  const params = withDefaults(defaults, given);
  return Object.freeze({ [KIND]: 'index' as const, [NODE]: node('index', { family: { ...family, rules }, params }) });
}

const indexSeed = wholeNumber(0, 2 ** 31 - 2);

/** Annoy's random trees: by default 50. A query inspects `searchK` items: by default `trees` for each that it wants. */
export function annoy(
  options: { readonly trees?: number; readonly searchK?: number; readonly seed?: number } = {},
): Index {
  const rules = { trees: wholeNumber(1, 10_000), searchK: optional(wholeNumber(1)), seed: indexSeed };
  return index(
    { name: 'annoy', className: 'Annoy', extra: 'annoy', effort: 'searchK' },
    rules,
    { trees: 50, seed: 0 },
    options,
  );
}

/** Faiss's graph, with `m` links an item (32), built and searched with so many candidates (100 and 200). */
export function hnsw(
  options: { readonly m?: number; readonly efConstruction?: number; readonly efSearch?: number } = {},
): Index {
  const rules = { m: wholeNumber(2, 1024), efConstruction: wholeNumber(1, 100_000), efSearch: wholeNumber(1, 1e6) };
  const defaults = { m: 32, efConstruction: 100, efSearch: 200 };
  return index({ name: 'hnsw', className: 'Hnsw', extra: 'faiss', effort: 'efSearch' }, rules, defaults, options);
}

/** Faiss's inverted `lists` (by default the root of the number of items), of which a query scans `probes` (64). */
export function ivf(
  options: { readonly lists?: number; readonly probes?: number; readonly seed?: number } = {},
): Index {
  const rules = { lists: optional(wholeNumber(1)), probes: wholeNumber(1), seed: indexSeed };
  return index(
    { name: 'ivf', className: 'Ivf', extra: 'faiss', effort: 'probes' },
    rules,
    { probes: 64, seed: 0 },
    options,
  );
}

export interface IndexComparison<Name extends string = string, M extends Metric = Metric> {
  readonly [NODE]: IndexComparisonNode;
  readonly [REPORT_ENTRY]: ReportEntry<'indexes'>;
  readonly [TYPES]?: [Name, M];
}

export interface ComparisonOptions<Name extends string, M extends Metric> extends Omit<Protocol, 'candidates'> {
  readonly indexes: Readonly<Record<Name, Index>>;
  /** The length of the lists that are timed and compared. */
  readonly k: number;
  /** The most users to ask for lists: by default 5,000, and always the same ones. */
  readonly sample?: number;
  /** Rows that the model was not fitted to, for the `metrics`. */
  readonly heldOut?: Interactions;
  readonly metrics?: readonly M[];
}

/** Builds and saves each index, and compares it with exact search: speed, overlap and, with held-out rows, metrics. */
export function compareIndexes<Name extends string, M extends Metric = never>(
  model: Fitted,
  options: ComparisonOptions<Name, M>,
): IndexComparison<Name, M> {
  const { indexes, heldOut, metrics, ...rest } = { ...options };
  if (heldOut !== undefined) assertKind('heldOut', heldOut, 'interactions');
  return Object.freeze({
    [REPORT_ENTRY]: { kind: 'indexes' as const, names: Object.keys({ ...indexes }), metrics: [metrics ?? []].flat() },
    [NODE]: node('indexComparison', {
      model: fittedNode('compareIndexes', model),
      indexes,
      heldOut: heldOut?.[NODE],
      metrics,
      options: rest,
    }),
  });
}
