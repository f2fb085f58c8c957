import { NODE } from './hidden.js';
import type { Interaction, Interactions, TimedInteraction } from './interactions.js';
import { assertKind, isKind, refuse } from './kinds.js';
import { node, type Options, type Part, type PartNode, type SplitMethod, type TableNode } from './nodes.js';
import { type HeldOutPart, type Split, splitOf, splitParts } from './split.js';
import { splitTable, type TableSplit } from './table-split.js';
import type { Table } from './table.js';

/** The size of each part that is wanted. Which of them are named decides the split's type. */
type Sizes<Parts extends HeldOutPart, Size = number> = Readonly<Record<Parts, Size>>;

interface Seeded {
  readonly seed?: number;
}

type GivenParts = Partial<Record<HeldOutPart, Interactions>> & { train: Interactions };

type PartsIn<Keys> = Keys & HeldOutPart;
type Named<Keys extends string, Size, Rest> = Sizes<PartsIn<Keys>, Size> & Rest & Readonly<Record<Keys, unknown>>;

function splitBy<Row extends Interaction, Parts extends HeldOutPart>(
  method: SplitMethod,
  interactions: Interactions<Row>,
  options: Options,
): Split<Row, Parts> {
  assertKind(`The first argument of ${method}`, interactions, 'interactions');
  return splitOf(splitParts(method, interactions[NODE], options));
}

/** Holds out a share of each user's rows, rounded at random. One row of each user always stays in train. */
export function splitPerUser<Row extends Interaction, Keys extends HeldOutPart | 'seed'>(
  interactions: Interactions<Row>,
  options: Named<Keys, number, Seeded>,
): Split<Row, PartsIn<Keys>> {
  return splitBy('splitPerUser', interactions, options);
}

/** Holds out a share of the users, and returns a share of each one's rows to train (`returned`, by default half). */
export function splitByUser<Row extends Interaction, Keys extends HeldOutPart | 'seed' | 'returned'>(
  interactions: Interactions<Row>,
  options: Named<Keys, number, Seeded & { readonly returned?: number }>,
): Split<Row, PartsIn<Keys>> {
  return splitBy('splitByUser', interactions, options);
}

/** Holds out a share of a table's rows, for a regressor. */
export function splitRandom<Row, Keys extends HeldOutPart | 'seed'>(
  table: Table<Row>,
  options: Named<Keys, number, Seeded>,
): TableSplit<Row, PartsIn<Keys>>;
/** Holds out a share of all rows, whoever they belong to. */
export function splitRandom<Row extends Interaction, Keys extends HeldOutPart | 'seed'>(
  interactions: Interactions<Row>,
  options: Named<Keys, number, Seeded>,
): Split<Row, PartsIn<Keys>>;
export function splitRandom(rows: object, options: Options): object {
  if (isKind(rows, 'table')) return splitTable(rows as Table<unknown>, options);
  return splitBy('splitRandom', rows as Interactions, options);
}

/** Cuts at moments in time: each part is given as its first moment, or as a share of the rows. */
export function splitByTime<Row extends TimedInteraction, Parts extends HeldOutPart>(
  interactions: Interactions<Row>,
  options: Sizes<Parts, number | Date>,
): Split<Row, Parts> {
  return splitBy('splitByTime', interactions, options);
}

/** Holds out this many of each user's last rows. One row always stays in train; the seed breaks ties in time. */
export function splitLastOut<Row extends TimedInteraction, Keys extends HeldOutPart | 'seed'>(
  interactions: Interactions<Row>,
  options: Named<Keys, number, Seeded>,
): Split<Row, PartsIn<Keys>> {
  return splitBy('splitLastOut', interactions, options);
}

/** A split that someone has made already. The weighting of `train` also holds for train + validation. */
export function splitGiven<Row extends Interaction, Keys extends Part>(
  parts: { readonly train: Interactions<Row> } & Readonly<Record<Keys, NoInfer<Interactions<Row>>>>,
): Split<Row, PartsIn<Keys>> {
  const { train, validation, test, ...rest } = parts as GivenParts;
  for (const name of Object.keys(rest)) refuse(`splitGiven takes train, validation and test, not '${name}'.`);
  assertKind('splitGiven: train', train, 'interactions');
  if (validation) assertKind('splitGiven: validation', validation, 'interactions');
  if (test) assertKind('splitGiven: test', test, 'interactions');
  const given = (input: TableNode, ...names: Part[]): PartNode => node('given', { input, parts: names });
  const both = validation && node('union', { input: train[NODE], other: validation[NODE] });
  const known = both ?? train[NODE];
  return splitOf({
    train: given(train[NODE], 'train'),
    validation: validation && given(validation[NODE], 'validation'),
    test: test && given(test[NODE], 'test'),
    refit: both ? given(both, 'train', 'validation') : given(train[NODE], 'train'),
    all: test ? node('union', { input: known, other: test[NODE] }) : known,
  });
}
