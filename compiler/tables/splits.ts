import { FOLD_COUNT, type FoldOptions } from '../../dsl/folds.js';
import type { Options, PartNode, SplitMethod, TableNodeOf } from '../../dsl/nodes.js';
import { type Fault, oneOf, optional, type Rule, type Rules, seed, share, wholeNumber } from '../../dsl/rules.js';
import { checkOptions } from '../checks.js';
import type { Context, Relation } from '../context.js';
import { isDate } from '../python-text.js';
import { Draws, isTimed, roles } from './draws.js';
import * as splitSql from './split-sql.js';

const shareOrDate: Rule = {
  expected: 'a Date, or a number between 0 and 1',
  accepts: (value) => (isDate(value) ? !Number.isNaN(value.getTime()) : share.accepts(value)),
};

const SEEDED = { seed: optional(seed) };

const METHODS: Readonly<Record<SplitMethod, { size: Rule; more: Rules; needsTime?: true }>> = {
  splitPerUser: { size: share, more: SEEDED },
  splitByUser: { size: share, more: { ...SEEDED, returned: optional(share) } },
  splitRandom: { size: share, more: SEEDED },
  splitByTime: { size: shareOrDate, more: {}, needsTime: true },
  splitLastOut: { size: wholeNumber(1), more: SEEDED, needsTime: true },
};

function checkSizes(method: SplitMethod, { validation, test }: Options): Fault[] {
  if (validation === undefined && test === undefined) {
    return [{ message: `${method} holds nothing out.`, fix: 'Give it validation, test or both.' }];
  }
  if (validation === undefined || test === undefined || method === 'splitLastOut') return [];
  if (isDate(validation) !== isDate(test)) {
    return [{ message: `${method}: validation and test must both be dates, or both be shares.` }];
  }
  if (isDate(validation) && isDate(test)) {
    return validation < test ? [] : [{ message: `${method}: validation must start before test.` }];
  }
  const leavesTrain = Number(validation) + Number(test) < 1;
  return leavesTrain
    ? []
    : [{ message: `${method}: validation and test must add up to less than 1, to leave a train.` }];
}

export function checkSplit(method: SplitMethod, options: Options): Fault[] {
  const { size, more } = METHODS[method];
  const faults = checkOptions(method, options, { validation: optional(size), test: optional(size), ...more });
  return faults.length > 0 ? faults : checkSizes(method, options);
}

export function partsIn(options: Options): string[] {
  return ['train', ...['validation', 'test'].filter((part) => options[part] !== undefined)];
}

export function split(node: TableNodeOf<'split'>, input: Relation, context: Context): Relation {
  const { method, options, at } = node;
  const faults = checkSplit(method, options);
  if (METHODS[method].needsTime && !isTimed(input)) {
    faults.push({ message: `${method} needs times.`, fix: 'Name a time column in interactions({ time }).' });
  }
  if (context.reportFaults(at, faults)) return input;

  const draws = new Draws(method, options.seed, input);
  const sql = splitSql[method](input, options, draws);
  const fields = { column: 'part', parts: partsIn(options) };
  const hint = 'carved' in node.input ? 'validation_split' : 'split';
  return context.sql({ hint, at, type: 'Split', inputs: { input }, sql, fields }, { draws: draws.history });
}

export function partName({ parts, carved }: Pick<PartNode, 'parts' | 'carved'>): string {
  return carved || parts.length > 1 ? 'refit' : `${parts.join()}${parts[0] === 'train' ? '' : '_rows'}`;
}

export function part(node: TableNodeOf<'part'>, input: Relation, context: Context): Relation {
  const { parts, at } = node;
  const sql = `SELECT ${roles(input)} FROM input WHERE part IN (${parts.map((name) => `'${name}'`).join(', ')})`;
  return context.sql({ hint: partName(node), at, inputs: { input }, sql });
}

/** A part from `splitGiven`. The step exists only so that later stages can be named after it. */
export function given(node: TableNodeOf<'given'>, input: Relation, context: Context): Relation {
  const { at } = node;
  return context.sql({ hint: partName(node), at, inputs: { input }, sql: `SELECT ${roles(input)} FROM input` });
}

const FOLDS: Rules<FoldOptions> = {
  count: wholeNumber(2, FOLD_COUNT.max),
  by: optional(oneOf('users', 'rows')),
  returned: optional(share),
  ...SEEDED,
};

export function folds({ options, at }: TableNodeOf<'folds'>, input: Relation, context: Context): Relation {
  const faults = checkOptions('folds', options, FOLDS);
  if (options.by === 'rows' && options.returned !== undefined) {
    faults.push({ message: "folds: returned has no meaning with by: 'rows'." });
  }
  if (context.reportFaults(at, faults)) return input;
  const draws = new Draws('folds', options.seed, input);
  const sql = splitSql.folds(input, options, draws);
  const fields = { column: 'fold', parts: Array.from({ length: Number(options.count) }, (_, fold) => fold) };
  return context.sql({ hint: 'folds', at, type: 'Split', inputs: { input }, sql, fields }, { draws: draws.history });
}

export function fold({ fold, heldOut, at }: TableNodeOf<'fold'>, input: Relation, context: Context): Relation {
  const sql = `SELECT ${roles(input)} FROM input WHERE fold ${heldOut ? '=' : '!='} ${fold}`;
  return context.sql({ hint: `fold_${fold}_${heldOut ? 'rows' : 'train'}`, at, inputs: { input }, sql });
}
