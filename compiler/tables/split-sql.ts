/** The SQL that adds a `part` or a `fold` to each row. */
import type { Options } from '../../dsl/nodes.js';
import type { Relation } from '../context.js';
import { isDate } from '../python-text.js';
import { literal } from '../sql-text.js';
import { type Draws, numbered, roles } from './draws.js';

export type SplitSql = (input: Relation, options: Options, draws: Draws) => string;

/** Test comes first and validation after it, so that the size of validation cannot change what is in test. */
export function partBy(options: Options, within: (size: string) => string, first = '', as = 'part'): string {
  const [test, validation] = [Number(options.test ?? 0), Number(options.validation ?? 0)];
  const cases = [
    first,
    test > 0 && `WHEN ${within(literal(test))} THEN 'test'`,
    validation > 0 && `WHEN ${within(literal(Number((test + validation).toPrecision(15))))} THEN 'validation'`,
  ];
  return partCase(cases, as);
}

function partCase(cases: readonly (string | false)[], as = 'part'): string {
  return `CASE\n    ${cases.filter(Boolean).join('\n    ')}\n    ELSE 'train'\n  END AS ${as}`;
}

/** Gives each row its `place` among the user's `user_rows`, and each user a `rounding` from [0, 1). */
function placed(input: Relation, draws: Draws, order = ''): string {
  return `WITH ${numbered(input)}, placed AS (
  SELECT *,
    row_number() OVER (
      PARTITION BY user
      ORDER BY ${order}${draws.rowOrder()}, item, occurrence
    ) AS place,
    count(*) OVER (PARTITION BY user) AS user_rows,
    ${draws.perUser('rounding')} AS rounding
  FROM numbered
)`;
}

function select(input: Relation, column: string, from: string): string {
  return `SELECT ${roles(input)},\n  ${column}\nFROM ${from}`;
}

const LAST_ROW_STAYS = "WHEN place = user_rows THEN 'train'";

function isReturned({ returned = 0.5 }: Options): string {
  return `place <= greatest(1, user_rows * ${literal(Number(returned))} + rounding)`;
}

export const splitPerUser: SplitSql = (input, options, draws) => {
  const part = partBy(options, (share) => `place <= user_rows * ${share} + rounding`, LAST_ROW_STAYS);
  return `${placed(input, draws)}\n${select(input, part, 'placed')}`;
};

export const splitLastOut: SplitSql = (input, options, draws) => {
  const part = partBy(options, (count) => `place <= ${count}`, LAST_ROW_STAYS);
  return `${placed(input, draws, 'time DESC, ')}\n${select(input, part, 'placed')}`;
};

export const splitByUser: SplitSql = (input, options, draws) => {
  const returned = `WHEN ${isReturned(options)} THEN 'train'`;
  const part = partBy(options, (share) => `${draws.perUser('user')} < ${share}`, returned);
  return `${placed(input, draws)}\n${select(input, part, 'placed')}`;
};

export const splitRandom: SplitSql = (input, options, draws) => {
  const part = partBy(options, (share) => `${draws.perRow()} < ${share}`);
  return `WITH ${numbered(input)}\n${select(input, part, 'numbered')}`;
};

/** Counts the rows from each moment on, a day at a time, so that only one row a day goes through a single task. */
const COUNTED_BACK = `WITH days AS (
  SELECT day, sum(day_rows) OVER (ORDER BY day DESC) - day_rows AS after_day, sum(day_rows) OVER () AS all_rows
  FROM (SELECT date(time) AS day, count(*) AS day_rows FROM input GROUP BY date(time))
), counted AS (
  SELECT *, after_day + count(*) OVER (PARTITION BY day ORDER BY time DESC) AS rows_from_here
  FROM input JOIN days ON date(time) = day
)`;

export const splitByTime: SplitSql = (input, options) => {
  const { test, validation } = options;
  if (isDate(test ?? validation)) {
    const from = (start: unknown, part: string): string | false =>
      isDate(start) && `WHEN time >= ${literal(start)} THEN '${part}'`;
    return select(input, partCase([from(test, 'test'), from(validation, 'validation')]), 'input');
  }
  const part = partBy(options, (share) => `rows_from_here <= round(all_rows * ${share})`);
  return `${COUNTED_BACK}\n${select(input, part, 'counted')}`;
};

/** Rows that are never held out are in fold -1. */
export const folds: SplitSql = (input, options, draws) => {
  const foldOf = (draw: string): string => `int(${draw} * ${Number(options.count)})`;
  if (options.by === 'rows') {
    return `WITH ${numbered(input)}\n${select(input, `${foldOf(draws.perRow())} AS fold`, 'numbered')}`;
  }
  const fold = `CASE\n    WHEN ${isReturned(options)} THEN -1\n    ELSE ${foldOf(draws.perUser('user'))}\n  END AS fold`;
  return `${placed(input, draws)}\n${select(input, fold, 'placed')}`;
};
