import type { EmbeddingNode } from './analysis.js';
import { type Attribute, optionalTable } from './attribute.js';
import { type Fitted, fittedNode } from './fit.js';
import { NODE, REPORT_ENTRY } from './hidden.js';
import type { Id } from './interactions.js';
import { node } from './node.js';
import type { ReportEntry } from './result.js';
import type { Table } from './table.js';

export interface Embedding {
  readonly [NODE]: EmbeddingNode;
  readonly [REPORT_ENTRY]: ReportEntry<'embedding'>;
}

type Side = 'user' | 'item';

interface EmbedOptions<S extends Side, Own, Labels> {
  /** Whose factors are drawn. By default the items'. */
  readonly side?: S;
  /** By default UMAP, which is installed when first needed. */
  readonly method?: 'umap' | 'pca';
  /** The most points to draw. By default 200,000, which is also the limit. */
  readonly sample?: number;
  readonly seed?: number;
  /** Rows of `item` (or `user`) and `name`. By default the model's `itemNames`. */
  readonly names?: NoInfer<Table<Record<S, Own | null> & { name: string | null }>>;
  /** What colours the points: a column of a table that also has the column `item` (or `user`). */
  readonly labels?: Attribute<Labels>;
}

/** Lays a model's users or items out in a plane, and measures how often neighbours share a label. */
export function embed<User extends Id, Item extends Id, Labels extends Record<S, Id | null>, S extends Side = 'item'>(
  model: Fitted<unknown, User, Item>,
  options: EmbedOptions<S, S extends 'user' ? User : Item, Labels> = {},
): Embedding {
  const { names, labels, ...rest } = options;
  const { by, from } = { ...labels };
  return Object.freeze({
    [REPORT_ENTRY]: { kind: 'embedding' as const },
    [NODE]: node('embedding', {
      model: fittedNode('embed', model),
      names: optionalTable('embed: names', names),
      labels: labels === undefined ? undefined : { by, from: optionalTable('embed: labels.from', from) },
      options: rest,
    }),
  });
}
