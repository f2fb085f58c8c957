import { KIND, PARTS, PREPROCESSING } from './hidden.js';
import { type Interaction, Interactions, type MergeRuleFor, type Preparation } from './interactions.js';
import { assertKind, refuse } from './kinds.js';
import { node, type Options, type Part, type PartNode, type SplitMethod, type TableNode } from './nodes.js';
import { Preprocessing, stepOf } from './preprocessing.js';

export type HeldOutPart = 'validation' | 'test';

/** The parts before any merge or preparation. `refit` is train + validation, and `all` is that and test. */
export interface SplitParts {
  readonly train: TableNode;
  readonly validation: TableNode | undefined;
  readonly test: TableNode | undefined;
  readonly refit: PartNode;
  readonly all: TableNode;
}

/** A split with a validation part and without a test part. */
interface Carved {
  readonly [PARTS]: SplitParts;
  readonly validation: Interactions;
  readonly test?: never;
}

/** Interactions in parts. `Parts` says which there are besides `train`. */
export type Split<Row extends Interaction = Interaction, Parts extends HeldOutPart = never> = SplitSteps<Row, Parts> & {
  readonly [Name in Parts]: Interactions<Row>;
};

export interface SplitSteps<Row extends Interaction, Parts extends HeldOutPart> {
  readonly [KIND]: 'split';
  /** The training rows, merged and prepared. */
  readonly train: Interactions<Row>;
  /** Train + validation, merged and prepared as one set: the rows that `evaluate` fits. */
  readonly trainAndValidation: Interactions<Row>;
  readonly [PARTS]: SplitParts;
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

export function splitParts(method: SplitMethod, input: TableNode, options: Options = {}): SplitParts {
  const assigned = node('split', { input, method, options });
  const rowsOf = (...parts: Part[]): PartNode => node('part', { input: assigned, parts }, assigned.at);
  const train = rowsOf('train');
  const validation = options.validation === undefined ? undefined : rowsOf('validation');
  const test = options.test === undefined ? undefined : rowsOf('test');
  return { train, validation, test, refit: validation ? rowsOf('train', 'validation') : train, all: input };
}

function carvedShare({ share, ...options }: { readonly share: number }, rows: TableNode): SplitParts {
  return splitParts('splitPerUser', rows, { ...options, validation: share });
}

function carvedBy<Row extends Interaction>(carve: (train: Interactions<Row>) => Carved, rows: TableNode): SplitParts {
  const carved = carve(new Interactions(rows));
  assertKind("What withValidation's function returns", carved, 'split');
  const parts = carved[PARTS];
  if (!parts.validation || parts.test) refuse('withValidation needs a split with validation and without test.');
  return parts;
}

export function splitOf<Row extends Interaction, Parts extends HeldOutPart>(
  parts: SplitParts,
  preprocessing = new Preprocessing(),
): Split<Row, Parts> {
  const steps: SplitSteps<Row, Parts> = {
    [KIND]: 'split',
    train: new Interactions(preprocessing.prepared(parts.train)),
    trainAndValidation: new Interactions(preprocessing.prepared(parts.refit)),
    [PARTS]: parts,
    [PREPROCESSING]: preprocessing,
    merge: (rule) => splitOf(parts, preprocessing.withMerge(rule)),
    prepareTrain: (prepare) => splitOf(parts, preprocessing.withStep(stepOf(prepare))),
    withValidation(how) {
      const refit = Object.freeze({ ...parts.refit, carved: true });
      const { train, validation } = typeof how === 'function' ? carvedBy(how, refit) : carvedShare(how, refit);
      return splitOf({ ...parts, train, validation, refit }, preprocessing);
    },
  };
  return Object.freeze({
    ...steps,
    ...(parts.validation && { validation: new Interactions(preprocessing.merged(parts.validation)) }),
    ...(parts.test && { test: new Interactions(preprocessing.merged(parts.test)) }),
  }) as Split<Row, Parts>;
}
