import { type ColumnType, required } from '../../dsl/columns.js';
import type { SampleOptions } from '../../dsl/interactions.js';
import type { MergeRule, TableNodeOf } from '../../dsl/nodes.js';
import { type Fault, numberWhere, oneOf, optional, type Rules, seed, text, wholeNumber } from '../../dsl/rules.js';
import { checkName, checkOptions, checkValue } from '../checks.js';
import { isNumeric } from '../column-types.js';
import type { Context, Relation } from '../context.js';
import { nameAfter } from '../names.js';
import { identifier, literal } from '../sql-text.js';
import { checkColumn, type Kind, NUMERIC, typeOf } from './columns.js';
import { checkShared } from './combining.js';
import { Draws, isTimed, numbered, roles } from './draws.js';

const ID: Kind = { name: 'strings or numbers', accepts: (type) => isNumeric(type) || required(type) === 'string' };
const TIME: Kind = { name: 'timestamps', accepts: (type) => required(type) === 'timestamp' };
const ROLES = { user: ID, item: ID, value: NUMERIC, time: TIME };

function checkRole(column: string): Fault[] {
  return checkName('derive: interactions have no role', column, Object.keys(ROLES));
}

export function interactions(
  node: TableNodeOf<'interactions'>,
  input: Relation,
  context: Context,
): Relation | undefined {
  const rules = { user: text, item: text, value: optional(text), time: optional(text) };
  const given = Object.entries(ROLES).flatMap(([role, kind]) => {
    const column = node.keepsRoles && role in input.columns ? role : node.roles[role];
    return typeof column === 'string' ? { role, kind, column } : [];
  });
  const faults = [
    ...checkOptions('interactions', node.roles, rules),
    ...given.flatMap(({ role, kind, column }) => checkColumn(`interactions: ${role}`, column, input.columns, kind)),
    ...(node.keepsRoles ? Object.keys(input.columns).flatMap(checkRole) : []),
  ];
  if (faults.length === 0 && node.roles.user === node.roles.item) {
    faults.push({ message: 'interactions: user and item must be two different columns.' });
  }
  if (context.reportFaults(node.at, faults)) return undefined;

  const named = Object.fromEntries(given.map(({ role, column }) => [role, column]));
  const { user = '', item = '', value, time } = named;
  const idType = (column: string): ColumnType => required(typeOf(column, input.columns));
  const columns: Record<string, ColumnType> = { user: idType(user), item: idType(item), value: 'double' };
  if (time !== undefined) columns.time = 'timestamp';
  const select = [
    `${identifier(user)} AS user`,
    `${identifier(item)} AS item`,
    `double(${value === undefined ? '1' : identifier(value)}) AS value`,
    ...(time === undefined ? [] : [`${identifier(time)} AS time`]),
  ];
  const sql = `SELECT ${select.join(', ')} FROM input`;
  return context.sql(
    { hint: 'interactions', at: node.at, type: 'Interactions', inputs: { input }, sql, fields: { roles: named } },
    { columns, mayBeNonFinite: false, weightings: node.keepsRoles ? input.weightings : [] },
  );
}

export function keep({ options, at }: TableNodeOf<'keep'>, input: Relation, context: Context): Relation {
  const rules = { minPerUser: optional(wholeNumber(1)), minPerItem: optional(wholeNumber(1)) };
  if (context.reportFaults(at, checkOptions('keep', options, rules))) return input;
  const conditions = Object.entries({ user: options.minPerUser, item: options.minPerItem })
    .filter(([, least]) => Number(least) > 1)
    .map(
      ([side, least]) => `${side} IN (SELECT ${side} FROM input GROUP BY ${side} HAVING count(*) >= ${Number(least)})`,
    );
  if (conditions.length === 0) return input;
  const sql = `SELECT * FROM input\nWHERE ${conditions.join('\n  AND ')}`;
  // One minimum alone cannot undo itself, so one pass is enough.
  const fields = conditions.length > 1 ? { untilStable: true } : {};
  return context.sql({ hint: 'kept', at, type: 'Keep', inputs: { input }, sql, fields });
}

/** The value of a pair, from its rows. Among equally late rows the highest value wins. */
export const MERGED_VALUE: Readonly<Record<MergeRule, string>> = {
  count: 'double(count(*))',
  sum: 'sum(value)',
  mean: 'avg(value)',
  max: 'max(value)',
  latest: 'max(struct(time, value)).value',
};

export function merge({ rule, at }: TableNodeOf<'merge'>, input: Relation, context: Context): Relation {
  const faults = checkValue('merge: the rule', rule, oneOf(...Object.keys(MERGED_VALUE)));
  if (rule === 'latest' && !isTimed(input)) {
    faults.push({ message: "merge('latest') needs times.", fix: 'Name a time column in interactions({ time }).' });
  }
  if (context.reportFaults(at, faults)) return input;
  const time = isTimed(input) ? ', max(time) AS time' : '';
  const sql = `SELECT user, item, ${MERGED_VALUE[rule]} AS value${time}\nFROM input\nGROUP BY user, item`;
  return context.sql({ hint: nameAfter(input.step, 'merged'), at, type: 'Query', inputs: { input }, sql });
}

const SAMPLE: Rules<Omit<SampleOptions, 'keepUsersOf'>> = {
  fraction: numberWhere('above 0 and at most 1', (value) => value > 0 && value <= 1),
  by: optional(oneOf('rows', 'users')),
  seed: optional(seed),
};

export function sample(node: TableNodeOf<'sample'>, input: Relation, context: Context): Relation {
  const { options, at } = node;
  const others = node.keepUsersOf.flatMap((other) => context.table(other) ?? []);
  const faults = [
    ...checkOptions('sample', options, SAMPLE),
    ...others.flatMap((other) => checkShared('sample: keepUsersOf', 'user', input.columns, other.columns)),
  ];
  if (context.reportFaults(at, faults)) return input;

  const draws = new Draws('sample', options.seed, input);
  // All rows would be drawn, so no copy of them is stored.
  if (options.fraction === 1) return { ...input, draws: draws.history };
  const kept = Object.fromEntries(others.map((other, index) => [`kept_${index + 1}`, other]));
  const [from, draw] =
    options.by === 'users'
      ? ['SELECT * FROM input', draws.perUser('user')]
      : [`WITH ${numbered(input)}\nSELECT ${roles(input)} FROM numbered`, draws.perRow()];
  const conditions = [
    `${draw} < ${literal(Number(options.fraction))}`,
    ...Object.keys(kept).map((alias) => `user IN (SELECT user FROM ${alias})`),
  ];
  const sql = `${from}\nWHERE ${conditions.join('\n  OR ')}`;
  const hint = node.suffix === undefined ? 'sampled' : nameAfter(input.step, node.suffix);
  return context.sql({ hint, at, type: 'Keep', inputs: { input, ...kept }, sql }, { draws: draws.history });
}
