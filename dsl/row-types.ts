/** How each step changes the type of a row. */
import type { JoinType } from './nodes.js';

/** Shows a computed type as one plain object in hovers and errors. */
export type Flat<T> = { [Key in keyof T]: T[Key] } & {};

export type Name<Row> = keyof Row & string;

/** The columns whose values, when not null, are of the given type. */
export type NameOf<Row, Value> = { [Key in Name<Row>]: NonNullable<Row[Key]> extends Value ? Key : never }[Name<Row>];

export type With<Row, Added> = Flat<Omit<Row, keyof Added> & Added>;

type StoredValue<Value> = Value extends undefined ? null : Value extends boolean ? boolean : Value;

/** Values as a table holds them: what is undefined or missing becomes null. */
export type Stored<Row> = { -readonly [Key in keyof Required<Row>]: StoredValue<Row[Key]> } & {};

/** A value's type without null and without literals. */
type Base<Value> = Value extends string
  ? string
  : Value extends number
    ? number
    : Value extends bigint
      ? bigint
      : Value extends boolean
        ? boolean
        : NonNullable<Value>;

/** The columns that both tables have, with the same type. */
export type Shared<Row, Other> = {
  [Key in Name<Row>]: Key extends keyof Other ? (Base<Row[Key]> extends Base<Other[Key]> ? Key : never) : never;
}[Name<Row>];

export type Alike<Row> = { [Key in keyof Row]: Base<Row[Key]> | null };

/** Makes an argument an error, which names the columns, unless there are none. */
export type Refused<Why extends string, Names> = [Names] extends [never] ? unknown : Record<Why, Names>;

export type Renamed<Row, Names> = Flat<{
  [Key in keyof Row as Key extends keyof Names ? Names[Key] & string : Key]: Row[Key];
}>;

export type Joined<Row, Other, On extends PropertyKey, How extends JoinType> = How extends 'semi' | 'anti'
  ? Row
  : Flat<Row & { [Key in Exclude<keyof Other, On>]: Other[Key] | (How extends 'left' ? null : never) }>;

export type Unioned<Row, Other> = Flat<{ [Key in keyof Row]: Row[Key] | Other[Key & keyof Other] }>;

export type Aggregate<Row> =
  | 'count'
  | { readonly countDistinct: Name<Row> }
  | { readonly sum: NameOf<Row, number | bigint> }
  | { readonly mean: NameOf<Row, number | bigint> }
  | { readonly min: NameOf<Row, string | number | bigint | boolean | Date> }
  | { readonly max: NameOf<Row, string | number | bigint | boolean | Date> };

type AggregateValue<Row, A> = A extends 'count' | { readonly countDistinct: string }
  ? number
  : A extends { readonly mean: infer Column extends keyof Row }
    ? number | Extract<Row[Column], null>
    : A extends { readonly sum: infer Column extends keyof Row }
      ? Base<Row[Column]> | Extract<Row[Column], null>
      : Row[A[keyof A] & keyof Row];

export type Aggregated<Row, Key extends keyof Row, Aggregates> = With<
  Pick<Row, Key>,
  { -readonly [Column in keyof Aggregates]: AggregateValue<Row, Aggregates[Column]> }
>;
