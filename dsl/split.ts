import { assertKind, refuse } from './kinds.js';
import type { Options, Part, PartNode, SplitMethod, TableNode } from './nodes.js';
import { CUT, PREPROCESSING } from './hidden.js';
import { type Interaction, Interactions, type MergeRuleFor, type Preparation } from './interactions.js';
import { node } from './node.js';
import { stepOf, Preprocessing } from './preprocessing.js';

export type HeldOutPart = 'validation' | 'test';

/** The parts as they were cut. `refit` is train + validation, and `all` is that and test. */
export interface Cut {
  readonly train: TableNode;
  readonly validation: TableNode | undefined;
  readonly test: TableNode | undefined;
  readonly refit: PartNode;
  readonly all: TableNode;
}

/** A split with a validation part and without a test part. */
interface Carved {
  readonly [CUT]: Cut;
  readonly validation: Interactions;
  readonly test?: never;
}

/** Interactions in parts. `Parts` says which there are besides `train`. */
export type Split<Row extends Interaction = Interaction, Parts extends HeldOutPart = never> = SplitSteps<Row, Parts> & {
  readonly [Name in Parts]: Interactions<Row>;
};

export interface SplitSteps<Row extends Interaction, Parts extends HeldOutPart> {
  readonly train: Interactions<Row>;
  readonly [CUT]: Cut;
  readonly [PREPROCESSING]: Preprocessing;
  /** Merges repeated pairs within each part, so that events can be split first and counted after. */
  merge(rule: MergeRuleFor<Row>): Split<Row, Parts>;
  /** Applies a step to the training side alone. Who is scored, and on which rows, stays the same. */
  prepareTrain(prepare: Preparation<Row>): Split<Row, Parts>;
  /**
   * Carves a validation part out of train: a share of each user's rows, or whatever a function splits off. An earlier
   * validation part goes back into train first.
   */
  withValidation(
    how: { readonly share: number; readonly seed?: number } | ((train: Interactions<Row>) => Carved),
  ): Split<Row, Parts | 'validation'>;
}

export function cutBy(method: SplitMethod, input: TableNode, options: Options = {}): Cut {
  const assigned = node('split', { input, method, options });
  const rowsOf = (...parts: Part[]): PartNode => node('part', { input: assigned, parts }, assigned.at);
  const train = rowsOf('train');
  const validation = options.validation === undefined ? undefined : rowsOf('validation');
  const test = options.test === undefined ? undefined : rowsOf('test');
  return { train, validation, test, refit: validation ? rowsOf('train', 'validation') : train, all: input };
}

function carvedShare({ share, ...options }: { readonly share: number }, rows: TableNode): Cut {
  return cutBy('splitPerUser', rows, { ...options, validation: share });
}

function carvedBy<Row extends Interaction>(carve: (train: Interactions<Row>) => Carved, rows: TableNode): Cut {
  const carved = carve(new Interactions(rows));
  assertKind("What withValidation's function returns", carved, 'split');
  const cut = carved[CUT];
  if (!cut.validation || cut.test) refuse('withValidation needs a split with validation and without test.');
  return cut;
}

export function splitOf<Row extends Interaction, Parts extends HeldOutPart>(
  cut: Cut,
  preprocessing = new Preprocessing(),
): Split<Row, Parts> {
  const steps: SplitSteps<Row, Parts> = {
    train: new Interactions(preprocessing.prepared(cut.train)),
    [CUT]: cut,
    [PREPROCESSING]: preprocessing,
    merge: (rule) => splitOf(cut, preprocessing.withMerge(rule)),
    prepareTrain: (prepare) => splitOf(cut, preprocessing.withStep(stepOf(prepare))),
    withValidation(how) {
      const refit = Object.freeze({ ...cut.refit, carved: true });
      const { train, validation } = typeof how === 'function' ? carvedBy(how, refit) : carvedShare(how, refit);
      return splitOf({ ...cut, train, validation, refit }, preprocessing);
    },
  };
  return Object.freeze({
    ...steps,
    ...(cut.validation && { validation: new Interactions(preprocessing.merged(cut.validation)) }),
    ...(cut.test && { test: new Interactions(preprocessing.merged(cut.test)) }),
  }) as Split<Row, Parts>;
}
