import { z } from 'zod';
import { fact, fields, measured, type Outline } from '../compare/outline.js';
import type { Block } from '../document/blocks.js';
import { chart, count, percent, table, text } from '../document/parts.js';
import { counted, formatCount, formatShare } from '../format.js';
import type { ResultKind } from './kind.js';
import * as is from './schemas.js';

/** The points as four strings, which are quick to write and to parse. `unpackPoints` gives them as arrays. */
export interface PackedPoints {
  /** Base64 of little-endian 16-bit steps: 0 is the low end of `bounds` and 65,535 the high end. */
  readonly x: string;
  readonly y: string;
  readonly bounds: { readonly x: readonly [number, number]; readonly y: readonly [number, number] };
  /** Base64 of one byte a point: an index into `labels.values`, or 254 for another label, or 255 for none. */
  readonly label: string;
  /** A line a point: its name, or else its id. */
  readonly names: string;
}

export interface EmbeddingLabels {
  /** The column that they came from. */
  readonly by: string;
  /** The most frequent labels, at most 100, most frequent first. */
  readonly values: readonly { readonly label: string; readonly points: number }[];
  /** Points with a label that is not among `values`. */
  readonly other: number;
  readonly unlabelled: number;
  /**
   * The share of a labelled point's nearest labelled `neighbours` that have its label: in the `plot`, by cosine among
   * the `factors`, and by `chance`. Null with fewer than two labelled points.
   */
  readonly agreement: {
    readonly neighbours: number;
    readonly plot: number;
    readonly factors: number;
    readonly chance: number;
  } | null;
}

export interface EmbeddingResult {
  readonly kind: 'embedding';
  readonly side: 'user' | 'item';
  readonly method: 'umap' | 'pca';
  readonly seed: number;
  /** The model's users or items. */
  readonly total: number;
  /** How many of them are drawn. */
  readonly sampled: number;
  /** For PCA, the share of the variance along x and along y. */
  readonly explainedVariance: readonly [number, number] | null;
  readonly labels: EmbeddingLabels | null;
  readonly points: PackedPoints;
  /** A folder of Parquet files with the id, `x`, `y`, `name` and `label` of each point. */
  readonly path: string;
}

/** The legend has the rest. */
const LABELS_SHOWN = { page: 12, terminal: 5 };

function agreementBlocks({ by, agreement }: EmbeddingLabels): Block[] {
  if (!agreement) return [];
  const { neighbours, plot, factors, chance } = agreement;
  const note = `of the ${neighbours} nearest share a point’s ${by}`;
  const facts = [
    { label: 'Among the factors', value: percent(factors), note },
    { label: 'In this plot', value: percent(plot), note },
    { label: 'By chance', value: percent(chance), note: 'if labels were dealt at random' },
  ];
  return [{ kind: 'facts', facts }];
}

function blocks({ side, method, total, sampled, explainedVariance, labels, points }: EmbeddingResult): Block[] {
  const drawn = `${sampled < total ? `A sample of ${formatCount(sampled)} of the` : 'All'} ${counted(total, side)}`;
  const variance = explainedVariance
    ? `, which keeps ${percent(explainedVariance[0] + explainedVariance[1])} of their variance`
    : '';
  const commonest = labels?.values.slice(0, LABELS_SHOWN.page).map(({ label, points }) => [label, count(points)]) ?? [];
  return [
    text(`${drawn}, with their factors laid flat by ${method.toUpperCase()}${variance}.`),
    ...(labels ? agreementBlocks(labels) : []),
    chart(
      `Map of the ${side}s${labels ? `, by ${labels.by}` : ''}`,
      { kind: 'embedding', points, labels },
      'Scroll or pinch to zoom, drag to move, and point at a dot for its name.',
    ),
    ...(labels ? [table(`Commonest values of ${labels.by}`, [labels.by, 'points'], commonest, { folded: true })] : []),
  ];
}

function labelBlocks(labels: EmbeddingLabels): Block[] {
  const counts = labels.values
    .slice(0, LABELS_SHOWN.terminal)
    .map(({ label, points }) => `${label} (${formatCount(points)})`);
  const unlabelled = `${formatCount(labels.unlabelled)} without a label`;
  return [text(`by ${labels.by}: ${[...counts, unlabelled].join(', ')}`), ...agreementBlocks(labels)];
}

function outline(result: EmbeddingResult): Outline {
  const { labels, explainedVariance } = result;
  const agreement = labels?.agreement ?? undefined;
  const shown = fields({
    side: fact(result.side),
    method: fact(result.method),
    seed: fact(result.seed),
    total: measured(result.total),
    sampled: measured(result.sampled),
    explainedVariance: explainedVariance ? measured(explainedVariance[0] + explainedVariance[1]) : undefined,
    labelsBy: fact(labels?.by ?? null),
    agreement:
      agreement &&
      fields({
        plot: measured(agreement.plot),
        factors: measured(agreement.factors),
        chance: measured(agreement.chance),
      }),
  });
  return { ...shown, details: [labels, result.points] };
}

const two = z.tuple([z.number(), z.number()]);

export const embedding: ResultKind<EmbeddingResult> = {
  schema: is.exactly<EmbeddingResult>()({
    kind: z.literal('embedding'),
    side: z.enum(['user', 'item']),
    method: z.enum(['umap', 'pca']),
    seed: is.count,
    total: is.count,
    sampled: is.count,
    explainedVariance: two.nullable(),
    labels: is
      .object({
        by: z.string(),
        values: z.array(is.object({ label: z.string(), points: is.count })),
        other: is.count,
        unlabelled: is.count,
        agreement: is
          .object({ neighbours: is.count, plot: z.number(), factors: z.number(), chance: z.number() })
          .nullable(),
      })
      .nullable(),
    points: is.object({
      x: z.string(),
      y: z.string(),
      bounds: is.object({ x: two, y: two }),
      label: z.string(),
      names: z.string(),
    }),
    path: z.string(),
  }),
  section: { title: 'Embedding', order: 90, blocks },
  terminal({ side, method, total, sampled, explainedVariance, labels, path }) {
    const drawn = `${sampled < total ? `${formatCount(sampled)} of ` : ''}${counted(total, side)}`;
    const variance = explainedVariance
      ? `, with ${explainedVariance.map(formatShare).join(' + ')} of the variance`
      : '';
    return [`${drawn} by ${method.toUpperCase()}${variance}`, ...(labels ? labelBlocks(labels) : []), text(path)];
  },
  outline,
};
