import { type ColumnType, required, type ScalarType } from '../dsl/columns.js';

const SPARK_TYPES: Readonly<Record<ScalarType, string>> = {
  string: 'STRING',
  int: 'INT',
  long: 'BIGINT',
  double: 'DOUBLE',
  boolean: 'BOOLEAN',
  timestamp: 'TIMESTAMP',
};

export const SCALAR_TYPES = Object.keys(SPARK_TYPES) as readonly ScalarType[];

/** A model's factors. No source can declare such a column, and row functions do not see it. */
export const VECTOR = 'vector' as ColumnType;

/** The type of a map's values, or undefined for any other column. */
export function entryType(type: ColumnType): ColumnType | undefined {
  return /^map<(.*)>\??$/.exec(type)?.[1] as ColumnType | undefined;
}

export function isNumeric(type: ColumnType): boolean {
  return ['int', 'long', 'double'].includes(required(type));
}

export function isColumnType(type: unknown): type is ColumnType {
  if (typeof type !== 'string') return false;
  return Object.hasOwn(SPARK_TYPES, required(entryType(type as ColumnType) ?? (type as ColumnType)));
}

export function sparkType(type: ColumnType): string {
  const entry = entryType(type);
  return entry ? `MAP<STRING, ${sparkType(entry)}>` : SPARK_TYPES[required(type) as ScalarType];
}
