import { type Attribute, attributeNode, optionalTable } from './attribute.js';
import { type Fitted, fittedNode } from './fit.js';
import { NODE, REPORT_ENTRY } from './hidden.js';
import type { Id } from './interactions.js';
import type { Side, StageNode } from './nodes.js';
import type { ReportEntry } from './result.js';
import { checkedElsewhere, oneOf, optional, seed, wholeNumber } from './rules.js';
import { declareStage } from './stage.js';
import type { Table } from './table.js';

export interface Embedding {
  readonly [NODE]: StageNode;
  readonly [REPORT_ENTRY]: ReportEntry<'embedding'>;
}

const MAX_POINTS = 200_000;

export interface EmbedOptions<S extends Side, Own, Labels> {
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
  const fitted = fittedNode('embed', model);
  const names = optionalTable('embed: names', options.names);
  const labels = options.labels === undefined ? undefined : attributeNode('embed: labels', { ...options.labels });
  return declareStage({
    entry: { kind: 'embedding' },
    name: 'embed',
    className: 'Embedding',
    inputs: { model: fitted },
    options,
    rules: {
      side: optional(oneOf('user', 'item')),
      method: optional(oneOf('umap', 'pca')),
      sample: optional(wholeNumber(5, MAX_POINTS)),
      seed: optional(seed),
      names: checkedElsewhere,
      labels: checkedElsewhere,
    },
    check: ({ model: { family } = {} }) =>
      family && !family.capabilities.includes('factors')
        ? [{ message: `embed: ${family.name} has no learnt factors to draw.`, fix: 'Fit als, sgd or lightfm.' }]
        : [],
    fields({ model }, { method = 'umap', sample = MAX_POINTS, seed = 0, ...rest }, job) {
      const side = rest.side ?? 'item';
      if (method === 'umap') job.install('umap');
      return {
        model: model.step,
        side,
        method,
        sample,
        seed,
        names: job.names('embed: names', names ?? (side === 'item' ? fitted.itemNames : undefined), side, model),
        by: labels?.by,
        labels: labels && job.labels('embed: labels', labels, side, model),
      };
    },
  });
}
