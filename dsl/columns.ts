interface ScalarValues {
  string: string;
  int: number;
  long: bigint;
  double: number;
  boolean: boolean;
  timestamp: Date;
}

export type ScalarType = keyof ScalarValues;

type OrNull<Type extends string> = Type | `${Type}?`;

/** The type of a column. A trailing `?` allows null. A map's keys are strings. */
export type ColumnType = OrNull<ScalarType | `map<${OrNull<ScalarType>}>`>;

/** Column names with their types, in order. */
export type Columns = Readonly<Record<string, ColumnType>>;

/** What a column of the given type holds in JavaScript. */
export type ValueOf<Type> = Type extends ScalarType
  ? ScalarValues[Type]
  : Type extends `${infer Required}?`
    ? ValueOf<Required> | null
    : Type extends `map<${infer Entry}>`
      ? Readonly<Record<string, ValueOf<Entry>>>
      : never;

/** The row that these columns describe: `RowOf<typeof COLUMNS>`. */
export type RowOf<C extends Columns> = { -readonly [Name in keyof C]: ValueOf<C[Name]> } & {};

export type Scalar = ScalarValues[ScalarType] | null;

/** Anything a cell can hold. */
export type Cell = Scalar | Readonly<Record<string, Scalar>>;

/** The types of the user and item ids. */
export type IdTypes = Readonly<Record<'user' | 'item', ColumnType>>;

export function isNullable(type: ColumnType): boolean {
  return type.endsWith('?');
}

export function required(type: ColumnType): ColumnType {
  return type.replace(/\?$/, '') as ColumnType;
}

export function nullable(type: ColumnType): ColumnType {
  return `${required(type)}?` as ColumnType;
}
