import { literal } from '../../sql-text.js';
import { either } from '../operators/choice.js';
import { checkComparable, equals } from '../operators/comparison.js';
import { toText } from '../operators/conversion.js';
import { and, condition, isNaNumber, isPresent, or } from '../operators/logic.js';
import { Refusal } from '../refusal.js';
import { BINDS, call, compare, infix, operand, sql } from '../values/sql.js';
import { constant, describe, present, single, stored, typed, type Expression, type Value } from '../values/value.js';
import { fixedInteger, stringInput, type Method } from './builtin.js';

function isAmong(value: Expression, items: readonly Expression[]): Expression {
  for (const item of items) checkComparable(value, item);
  if (value.known || items.length === 0)
    return constant(items.some(({ known }) => known?.value === value.known?.value));
  // Spark looks a long list up by bit pattern, where -0 is not 0. Adding 0 turns -0 into 0.
  const signed = value.bounds.negativeZero && items.some(({ known }) => known?.value === 0);
  const subject = signed ? infix(value, '+', sql('0'), BINDS.sum) : value;
  const list = `(${items.map(({ known, text }) => (known?.value === 0 ? '0' : text)).join(', ')})`;
  return and(isPresent(value), condition(compare(subject, 'IN', list), [], compare(subject, 'NOT IN', list)));
}

/** `items.includes(value)`, which unlike === finds NaN. */
export function includes(items: readonly Expression[], value: Expression): Expression {
  const isListed = ({ known, type, bounds }: Expression): boolean =>
    known !== undefined && type !== 'nothing' && value.type !== 'nothing' && !(type === 'double' && bounds.nan);
  return items
    .filter((item) => !isListed(item))
    .map((item) => or(equals(value, item, true), and(isNaNumber(value), isNaNumber(item))))
    .reduce(or, isAmong(value, items.filter(isListed)));
}

export function mapEntry(map: Expression, key: Expression): Expression {
  const lookup = sql(`${operand(map, BINDS.atom)}[${toText(key).text}]`);
  const value = stored(lookup, map.entry ?? 'string', !map.bounds.nan);
  return { ...value, absent: value.absent ? 'either' : 'undefined' };
}

/** `table[key]` for a key that differs from row to row. */
export function lookUp(fields: ReadonlyMap<string, Value>, key: Expression): Expression {
  const text = toText(key);
  const entries = [...fields].map(([name, value]) => [constant(name), single(value)] as const);
  const missing = typed(sql('NULL'), 'nothing');
  const any = entries.reduce<Expression>((all, [, value]) => ({ ...all, ...either(all, value) }), {
    ...missing,
    absent: 'undefined',
  });
  if (any.type === 'nothing') return any;
  const table = call('map', entries.map(([name, value]) => `${name.text}, ${value.text}`).join(', '));
  return { ...any, ...sql(`${table.text}[${text.text}]`) };
}

/** What `const [a, b] = …` takes apart. Not a string, which would come apart by code point. */
export function unpacked(value: Value): Value {
  if (value.kind === 'array' || (value.kind === 'expression' && value.type === 'pieces')) return value;
  throw new Refusal(`Only an array can be taken apart with […], not ${describe(value)}.`);
}

/** `key in holder` */
export function hasKey(holder?: Value, key?: Value): Expression {
  const name = toText(single(key));
  if (holder?.kind === 'object' || holder?.kind === 'row')
    return includes([...holder.fields.keys()].map(constant), name);
  const map = present(single(holder));
  if (map.type !== 'map') throw new Refusal(`Only maps and objects have keys to look for, not ${describe(map)}.`);
  return condition(call('map_contains_key', map, name));
}

export function pieceAt(pieces: Expression, position?: Value): Expression {
  const index = fixedInteger(position);
  const piece = call('try_element_at', pieces, literal(index < 0 ? index : index + 1));
  // Even the empty string splits into one piece.
  return { ...typed(piece, 'string'), absent: index === 0 || index === -1 ? undefined : 'undefined' };
}

export const PIECES_METHODS: Readonly<Record<string, Method>> = {
  includes: (pieces, piece) => typed(call('array_contains', pieces, stringInput(piece)), 'boolean'),
  at: pieceAt,
};
