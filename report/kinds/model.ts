import { z } from 'zod';
import type { Fitted } from '../../dsl/fit.js';
import { caveatText } from '../caveats.js';
import { each, fact, fields, measured } from '../compare/outline.js';
import type { Block, Table } from '../document/blocks.js';
import { lossBlocks } from '../document/losses.js';
import { figure, gallery, nameOf, table, text, verbatim } from '../document/parts.js';
import { counted } from '../format.js';
import type { AnyParams, Caveat, Details, Fitting, NamedItem } from '../results.js';
import type { ResultKind } from './kind.js';
import * as is from './schemas.js';

export interface SampleList {
  readonly user: string;
  /** How many items the user has in the fitted rows. */
  readonly items: number;
  /** Up to ten of those: the highest values first, and for ties or a loaded model the best-known. */
  readonly history: readonly NamedItem[];
  /** The ten best of the others. */
  readonly recommended: readonly (NamedItem & { readonly score: number })[];
}

export interface ModelResult<Params = AnyParams> extends Fitting<Params>, Details {
  readonly kind: 'model';
  /** A folder that MLlib's `ALSModel.load` opens. */
  readonly path: string;
  /** A folder of Parquet files with the columns `item` and `name`, if the pipeline gave names. */
  readonly itemNames: string | null;
  readonly rank: number;
  readonly users: number;
  readonly items: number;
  /** A few users, from light to heavy. */
  readonly samples: readonly SampleList[];
  /** Absent if there are none. */
  readonly caveats?: readonly Caveat[];
}

export type ModelResultFor<Declared> = Declared extends Fitted<infer Params> ? ModelResult<Params> : ModelResult;

function sampleTable({ user, items, history, recommended }: SampleList): Table {
  const rows = Array.from({ length: Math.max(history.length, recommended.length) }, (_, place) => {
    const [had, offered] = [history[place], recommended[place]];
    return [had ? nameOf(had) : null, ...(offered ? [nameOf(offered), figure(offered.score)] : [null, null])];
  });
  return table(`User ${user}, with ${counted(items, 'item')}`, ['history', 'recommended', 'score'], rows);
}

function blocks(model: ModelResult): Block[] {
  const { users, items, params, engine, path, samples } = model;
  const size = `The model was fitted to ${counted(users, 'user')} and ${counted(items, 'item')}.`;
  const sampled =
    ' These users run from light to heavy. Up to ten items of each history stand beside the ten best that the user does not have.';
  const setup = [
    ...Object.entries(params).map(([name, value]) => [name, verbatim(value)]),
    ['fitted by', engine],
    ['saved in', path],
  ];
  return [
    text(samples.length > 0 ? size + sampled : size),
    ...gallery(samples.map(sampleTable), caveatText(model)),
    ...lossBlocks([['the model', model]]),
    table('Settings of the model', ['setting', 'value'], setup, { folded: true }),
  ];
}

const sample = is.object({
  user: z.string(),
  items: is.count,
  history: z.array(is.object(is.namedItem)),
  recommended: z.array(is.object({ ...is.namedItem, score: z.number() })),
});

export const model: ResultKind<ModelResult> = {
  schema: is.exactly<ModelResult>()({
    kind: z.literal('model'),
    ...is.fitting,
    path: z.string(),
    itemNames: z.string().nullable(),
    rank: is.count,
    users: is.count,
    items: is.count,
    samples: z.array(sample),
    caveats: is.caveats,
  }),
  section: { title: 'Recommendations', order: 100, blocks },
  terminal: ({ users, items, path }) => [
    `a model of ${counted(users, 'user')} and ${counted(items, 'item')}`,
    text(path),
  ],
  outline({ params, engine, rank, users, items, samples }) {
    const sizes = { rank: fact(rank), users: measured(users), items: measured(items) };
    return { ...fields({ params: each(params, fact), engine: fact(engine), ...sizes }), details: samples };
  },
};
