import { assertKind } from './kinds.js';
import { type Fitted, fittedNode } from './fit.js';
import type { IndexComparisonNode, IndexNode } from './nodes.js';
import { NODE, REPORT_ENTRY, type TYPES } from './hidden.js';
import type { Interactions } from './interactions.js';
import { node } from './node.js';
import type { Metric, Protocol } from './protocol.js';
import type { ReportEntry } from './result.js';

/** A way to search a model's item factors approximately. It is built once for each model that it is used with. */
export interface Index {
  readonly [NODE]: IndexNode;
}

function index(family: IndexNode['family'], defaults: object, given: object): Index {
  const stated = Object.entries(given).filter(([, value]) => value !== undefined);
  return Object.freeze({ [NODE]: node('index', { family, params: { ...defaults, ...Object.fromEntries(stated) } }) });
}

/** Annoy's random trees: by default 50. A query inspects `searchK` items: by default `trees` for each that it wants. */
export function annoy(
  options: { readonly trees?: number; readonly searchK?: number; readonly seed?: number } = {},
): Index {
  return index('annoy', { trees: 50, seed: 0 }, options);
}

/** Faiss's graph, with `m` links an item (32), built and searched with so many candidates (100 and 200). */
export function hnsw(
  options: { readonly m?: number; readonly efConstruction?: number; readonly efSearch?: number } = {},
): Index {
  return index('hnsw', { m: 32, efConstruction: 100, efSearch: 200 }, options);
}

/** Faiss's inverted `lists` (by default the root of the number of items), of which a query scans `probes` (64). */
export function ivf(
  options: { readonly lists?: number; readonly probes?: number; readonly seed?: number } = {},
): Index {
  return index('ivf', { probes: 64, seed: 0 }, options);
}

export interface IndexComparison<Name extends string = string, M extends Metric = Metric> {
  readonly [NODE]: IndexComparisonNode;
  readonly [REPORT_ENTRY]: ReportEntry<'indexes'>;
  readonly [TYPES]?: [Name, M];
}

interface ComparisonOptions<Name extends string, M extends Metric> extends Omit<Protocol, 'candidates'> {
  readonly indexes: Readonly<Record<Name, Index>>;
  /** The length of the lists that are timed and compared. */
  readonly k: number;
  /** The most users to ask for lists: by default 5,000, and always the same ones. */
  readonly sample?: number;
  /** Rows that the model was not fitted to, for the `metrics`. */
  readonly heldOut?: Interactions;
  readonly metrics?: readonly M[];
}

/** Builds and saves each index, and sets it beside exact search: speed, overlap and, with held-out rows, metrics. */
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
