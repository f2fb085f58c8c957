/** What the table steps share: checks of column names and types, and select lists. */
import { type Columns, type ColumnType, isNullable, nullable, required } from '../../dsl/columns.js';
import type { Fault } from '../../dsl/rules.js';
import { checkName, shown } from '../checks.js';
import { entryType, isColumnType, isNumeric, SCALAR_TYPES, VECTOR } from '../column-types.js';
import { identifier } from '../sql-text.js';
import { suggest } from '../suggest.js';

export interface Kind {
  readonly name: string;
  accepts(type: ColumnType): boolean;
}

export const ANY: Kind = { name: 'anything', accepts: () => true };
export const SCALAR: Kind = {
  name: 'single values',
  accepts: (type) => entryType(type) === undefined && required(type) !== VECTOR,
};
export const NUMERIC: Kind = { name: 'numbers', accepts: isNumeric };

export function checkColumn(owner: string, name: unknown, columns: Columns, kind = ANY): Fault[] {
  const type = typeof name === 'string' && Object.hasOwn(columns, name) ? columns[name] : undefined;
  if (type === undefined) return checkName(`${owner}: there is no column`, name, Object.keys(columns));
  if (kind.accepts(type)) return [];
  return [{ message: `${owner} needs a column of ${kind.name}, but ${shown(name)} is ${shown(type)}.` }];
}

/** The type of a column that `checkColumn` has passed. */
export function typeOf(name: string, columns: Columns): ColumnType {
  const type = columns[name];
  if (type === undefined) throw new Error(`The column ${name} was not checked.`);
  return type;
}

export function checkDeclared(owner: string, columns: unknown): Fault[] {
  const entries = typeof columns === 'object' && !Array.isArray(columns) ? Object.entries(columns ?? {}) : [];
  if (entries.length === 0) {
    return [{ message: `${owner} needs its columns with their types.`, fix: "Give them as { userId: 'string' }." }];
  }
  return entries
    .filter(([, type]) => !isColumnType(type))
    .map(([name, type]) => ({
      message: `${owner}: ${shown(type)}, given for column ${shown(name)}, is not a type.`,
      fix: suggest(String(type), SCALAR_TYPES),
    }));
}

/** Spark hands Parquet its schema through Hadoop's settings, which replace `${name}` if it names one of them. */
export function checkStorable(columns: Columns): Fault[] {
  return Object.keys(columns)
    .filter((name) => /\$\{([^}]*\.[^}]*|path)\}/.test(name))
    .map((name) => ({ message: `A column cannot be named ${shown(name)}: Spark would take it for a setting.` }));
}

export function checkDistinct(owner: string, names: readonly string[]): Fault[] {
  const repeated = new Set(names.filter((name, index) => names.indexOf(name) !== index));
  return [...repeated].map((name) => ({
    message: `${owner} would give two columns named ${shown(name)}.`,
    fix: 'Rename one of them, or leave it out with select.',
  }));
}

function wider(narrow: ColumnType, wide: ColumnType): ColumnType | undefined {
  if (narrow === 'int' && isNumeric(wide)) return wide;
  const [first, second] = [entryType(narrow), entryType(wide)];
  const entry = first && second && commonType(first, second);
  return entry && (`map<${entry}>` as ColumnType);
}

/** The type that holds the values of both without loss, if there is one. */
export function commonType(a: ColumnType, b: ColumnType): ColumnType | undefined {
  const [first, second] = [required(a), required(b)];
  const type = first === second ? first : (wider(first, second) ?? wider(second, first));
  return type && (isNullable(a) || isNullable(b) ? nullable(type) : type);
}

/** `SELECT …` for the columns in order, each taken from `expressions` if it is there and else as it is. */
export function selectList(names: readonly string[], expressions: ReadonlyMap<string, string> = new Map()): string {
  const items = names.map((name) => {
    const expression = expressions.get(name) ?? identifier(name);
    return expression === identifier(name) ? expression : `${expression} AS ${identifier(name)}`;
  });
  return items.join(', ').length < 90 ? `SELECT ${items.join(', ')}` : `SELECT\n  ${items.join(',\n  ')}`;
}
