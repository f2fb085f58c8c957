import { type ColumnType, isNullable, required, type Scalar, type ScalarType } from '../../../dsl/columns.js';
import { entryType } from '../../column-types.js';
import { literal } from '../../sql-text.js';
import { Refusal } from '../refusal.js';
import { ANY, type Bounds, exactly, FINITE, INT, LONG } from './bounds.js';
import type { Fact } from './facts.js';
import { BINDS, sql, type Sql } from './sql.js';

/** `nothing` is a bare null or undefined; `pieces` is what `split` gives. */
export type Type = ScalarType | 'nothing' | 'map' | 'pieces';

/** What SQL's NULL stands for in JavaScript. */
export type Absence = 'null' | 'undefined' | 'either';

/** A JavaScript value that Spark computes for each row. */
export interface Expression extends Sql {
  readonly kind: 'expression';
  readonly type: Type;
  readonly bounds: Bounds;
  /** Unset if it is never NULL. */
  readonly absent?: Absence;
  /** Set if it is the same for every row. */
  readonly known?: { readonly value: Scalar | undefined };
  /** The SQL of values that make this one NULL when they are. */
  readonly nullWith?: readonly string[];
  /** Of a map: the type of its values. */
  readonly entry?: ColumnType;
  /** Of a condition: what each outcome proves, and a plainer opposite than NOT. */
  readonly ifTrue?: readonly Fact[];
  readonly ifFalse?: readonly Fact[];
  readonly opposite?: Sql;
  /** Of a CASE or a coalesce: its inside, so that an outer one can take it in. */
  readonly arms?: string;
  readonly fallbacks?: string;
}

/** Arrays and objects, the row among them, exist only while translating. */
export type Value =
  | Expression
  | { readonly kind: 'array'; readonly items: readonly Value[] }
  | { readonly kind: 'object' | 'row'; readonly fields: ReadonlyMap<string, Value> }
  | { readonly kind: 'global'; readonly name: string };

export function typed({ text, binds }: Sql, type: Type, bounds?: Bounds): Expression {
  return {
    kind: 'expression',
    text,
    binds,
    type,
    bounds: bounds ?? (type === 'int' ? INT : type === 'long' ? LONG : ANY),
  };
}

/** A column or a map's entry. `finite` says that its doubles are never NaN or infinite. */
export function stored(from: Sql, type: ColumnType, finite: boolean): Expression {
  const entry = entryType(type);
  const doubles = required(entry ?? type) === 'double';
  const value = typed(from, entry ? 'map' : (required(type) as ScalarType), doubles && finite ? FINITE : undefined);
  return { ...value, entry, absent: isNullable(type) ? 'null' : undefined };
}

function typeOf(value: NonNullable<Scalar>): Type {
  if (typeof value === 'number') return /^-?\d+$/.test(literal(value)) ? 'int' : 'double';
  if (typeof value === 'boolean') return 'boolean';
  if (typeof value === 'bigint') {
    if (BigInt.asIntN(64, value) !== value) throw new Refusal(`${String(value)}n does not fit in 64 bits.`);
    return 'long';
  }
  if (typeof value === 'string') {
    if (/\p{Cs}/u.test(value)) throw new Refusal('A string holds half a surrogate pair, which Spark cannot store.');
    return 'string';
  }
  if (Number.isNaN(value.getTime())) throw new Refusal('A Date is invalid.', "Write it as in new Date('2024-01-31').");
  return 'timestamp';
}

export function constant(value: Scalar | undefined): Expression {
  const known = { value };
  if (value === null || value === undefined) {
    return { ...typed(sql('NULL'), 'nothing'), known, absent: value === null ? 'null' : 'undefined' };
  }
  const type = typeOf(value);
  const text = literal(value);
  const bounds = typeof value === 'number' || typeof value === 'bigint' ? exactly(Number(value)) : undefined;
  return { ...typed(sql(text, text.startsWith('-') ? BINDS.sign : BINDS.atom), type, bounds), known };
}

export function isNumber({ type }: Expression): boolean {
  return type === 'int' || type === 'double';
}

const NOUNS: Readonly<Record<Exclude<Type, 'nothing'> | 'array' | 'object' | 'row', string>> = {
  string: 'a string',
  int: 'a number',
  double: 'a number',
  long: 'a bigint',
  boolean: 'a boolean',
  timestamp: 'a Date',
  map: 'a map',
  pieces: 'an array',
  array: 'an array',
  object: 'an object',
  row: 'the whole row',
};

export function describeAbsence({ absent = 'null' }: Expression): string {
  return absent === 'either' ? 'null or undefined' : absent;
}

/** What a value is, in JavaScript's words. */
export function describe(value: Value): string {
  if (value.kind === 'global') return value.name;
  if (value.kind !== 'expression') return NOUNS[value.kind];
  return value.type === 'nothing' ? describeAbsence(value) : NOUNS[value.type];
}

export function single(value: Value | undefined): Expression {
  if (value === undefined) throw new Refusal('An argument is missing.', 'Pass it.');
  if (value.kind !== 'expression') throw new Refusal(`A single value is needed, not ${describe(value)}.`);
  return value;
}

/** Refuses where JavaScript would throw on a null, or do something that nobody means. */
export function present(value: Expression): Expression {
  if (!value.absent) return value;
  const fix = 'Test it for null first, or use ?. or ??.';
  throw new Refusal(`${value.known ? 'A value is' : `${value.text} may be`} ${describeAbsence(value)}.`, fix);
}

/** Which of null and undefined a NULL is, where the answer matters. */
export function absenceOf(value: Expression): 'null' | 'undefined' | undefined {
  if (value.absent !== 'either') return value.absent;
  const fix = 'Treat both alike, with ?? or == null.';
  throw new Refusal(`${value.text} may be null or undefined, which SQL cannot tell apart.`, fix);
}
