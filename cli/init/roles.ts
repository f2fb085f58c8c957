/** Guesses which column is the user, the item, the value and the time: by names first, then by values. */
import { suggest } from '../../compiler/suggest.js';
import { UsageError } from '../exit.js';
import type { DescribedColumn as Column, Description } from '../inspect/description.js';
import { normalizeName, ITEM_NAMES, OTHER_NUMBER_NAME, TIME_NAMES, USER_NAMES, VALUE_NAMES } from './names.js';

export const ROLES = ['user', 'item', 'time', 'value'] as const;
export type Role = (typeof ROLES)[number];

export interface Guess {
  readonly column: Column;
  readonly reason: string;
}

export interface Roles {
  readonly user: Guess;
  readonly item: Guess;
  readonly value?: Guess;
  readonly time?: Guess;
}

interface Heuristic {
  /** What a column must hold to have the role. */
  readonly holds: string;
  readonly fits: (column: Column) => boolean;
  readonly names: readonly RegExp[];
  /** Picks among the free columns that fit, when no name tells. */
  readonly pick: (free: Column[], file: Description) => Column | undefined;
  readonly reason: string;
}

const hasNoNulls = ({ type }: Column): boolean => !type.endsWith('?');
const isNumber = ({ type }: Column): boolean => /^(int|long|double)/.test(type);
const isTimestamp = ({ type }: Column): boolean => type.startsWith('timestamp');
const isId = (column: Column): boolean => isNumber(column) || column.type.startsWith('string');
const looksLikeIds = ({ type, distinct }: Column): boolean => !type.startsWith('double') && distinct > 1;

/** Ids repeat, whereas row numbers and free text rarely do. */
const repeats = ({ distinct }: Column, file: Description): boolean => distinct < 0.9 * file.inferredFromRows;

const isRowNumber = ({ distinct, min, max }: Column, file: Description): boolean =>
  distinct === file.inferredFromRows && distinct === Number(max) - Number(min) + 1;

const HEURISTICS: Readonly<Record<Role, Heuristic>> = {
  user: {
    holds: 'text or numbers',
    fits: isId,
    names: USER_NAMES,
    pick: (free, file) => free.find((column) => looksLikeIds(column) && repeats(column, file)),
    reason: 'the first column of ids that repeat',
  },
  item: {
    holds: 'text or numbers',
    fits: isId,
    names: ITEM_NAMES,
    pick(free, file) {
      const ids = free.filter((column) => looksLikeIds(column) && repeats(column, file));
      // Prefer a column of names over ids that have nulls. A later column of numbers is more likely the value.
      const named = ids.find((column, index) => hasNoNulls(column) && (index === 0 || !isNumber(column)));
      return named ?? ids[0] ?? free.find(looksLikeIds);
    },
    reason: 'the next column of ids',
  },
  time: {
    holds: 'times',
    fits: (column) => isTimestamp(column) || column.mayBeUnixTime === true,
    names: TIME_NAMES,
    pick: (free, file) => free.find((column) => isTimestamp(column) || file.header === false),
    reason: 'it holds times',
  },
  value: {
    holds: 'numbers',
    fits: isNumber,
    names: VALUE_NAMES,
    pick(free, file) {
      const amounts = free.filter(
        (column) => hasNoNulls(column) && !column.mayBeUnixTime && !isRowNumber(column, file),
      );
      if (file.header === false) return amounts[0];
      const [only, another] = amounts.filter(({ name }) => !OTHER_NUMBER_NAME.test(normalizeName(name)));
      return another ? undefined : only;
    },
    reason: 'the numbers beside the ids',
  },
};

function asGiven(role: Role, name: string, file: Description, free: Column[]): Column {
  const column = file.columns.find((each) => each.name === name);
  const names = file.columns.map((each) => each.name);
  if (!column) throw new UsageError(`--${role}: there is no column '${name}'.\n${suggest(name, names)}`);
  if (free.includes(column)) return column;
  const fault = HEURISTICS[role].fits(column) ? 'has another role' : `is ${column.type}, not ${HEURISTICS[role].holds}`;
  throw new UsageError(`--${role}: the column '${name}' ${fault}.`);
}

function byName({ names }: Heuristic, free: Column[]): Column | undefined {
  const named = names.flatMap((pattern) => free.filter(({ name }) => pattern.test(normalizeName(name))));
  return named.find(hasNoNulls) ?? named[0];
}

export function guessRoles(file: Description, given: Partial<Record<Role, string>>): Roles {
  const found: Partial<Record<Role, Guess>> = {};
  function assign(choose: (role: Role, free: Column[]) => Column | undefined, reason?: string): void {
    for (const role of ROLES.filter((each) => !found[each])) {
      const taken = Object.values(found).map(({ column }) => column);
      const free = file.columns.filter((column) => HEURISTICS[role].fits(column) && !taken.includes(column));
      const column = choose(role, free);
      if (column) found[role] = { column, reason: reason ?? HEURISTICS[role].reason };
    }
  }
  // The time is optional, so a time column with nulls is not worth dropping rows for.
  const usable = (role: Role, free: Column[]): Column[] =>
    free.filter((column) => column.distinct > 0 && (role !== 'time' || hasNoNulls(column)));

  assign((role, free) => (given[role] === undefined ? undefined : asGiven(role, given[role], file, free)), 'as given');
  assign((role, free) => byName(HEURISTICS[role], usable(role, free)), 'by its name');
  assign((role, free) => HEURISTICS[role].pick(usable(role, free), file));

  const { user, item, value, time } = found;
  // In a list of the items, whatever repeats is a category, not a user.
  const isCatalog = user?.reason === HEURISTICS.user.reason && item?.column.distinct === file.inferredFromRows;
  if (user && item && !isCatalog) return { user, item, ...(value && { value }), ...(time && { time }) };
  const missing = user && !isCatalog ? 'item' : 'user';
  const names = file.columns.map(({ name }) => name).join(', ');
  throw new UsageError(
    `No column looks like the ${missing}. The file needs a row for each time that a user met an item.\n` +
      `If it has, name the column with --${missing}. The columns are: ${names}.`,
  );
}
