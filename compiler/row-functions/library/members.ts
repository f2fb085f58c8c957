import { suggest } from '../../suggest.js';
import { concatenate, toText } from '../operators/conversion.js';
import { Refusal } from '../refusal.js';
import { fromArgument } from '../values/argument.js';
import { COUNT } from '../values/bounds.js';
import { call } from '../values/sql.js';
import { constant, describe, present, single, typed, type Expression, type Type, type Value } from '../values/value.js';
import { fixedInteger, own, type Method } from './builtin.js';
import { includes, lookUp, mapEntry, pieceAt, PIECES_METHODS } from './collections.js';
import { DATE_METHODS } from './dates.js';
import { callGlobal, globalValue } from './globals.js';
import { at, lengthOf, STRING_METHODS } from './strings.js';

const PRINTABLE: Readonly<Record<string, Method>> = { toString: toText };

const METHODS: Readonly<Partial<Record<Type, Readonly<Record<string, Method>>>>> = {
  string: { ...STRING_METHODS, ...PRINTABLE },
  timestamp: DATE_METHODS,
  pieces: PIECES_METHODS,
  int: PRINTABLE,
  double: PRINTABLE,
  long: PRINTABLE,
  boolean: PRINTABLE,
};

function derivedFrom(receiver: Expression, result: Expression): Expression {
  return { ...result, nullWith: [receiver.text, ...(receiver.nullWith ?? [])] };
}

function fixedKey(key: Expression): string {
  if (!key.known) throw new Refusal('Only a fixed name or position works between these brackets.');
  return String(key.known.value);
}

function propertyOf(receiver: Expression, key: Expression): Expression {
  if (receiver.type === 'map') return mapEntry(receiver, key);
  const name = fixedKey(key);
  if (receiver.type === 'string' || receiver.type === 'pieces') {
    const isText = receiver.type === 'string';
    if (name === 'length') return isText ? lengthOf(receiver) : typed(call('size', receiver), 'int', COUNT);
    if (/^\d+$/.test(name)) return (isText ? at : pieceAt)(receiver, key);
  }
  throw new Refusal(`The property '${name}' of ${describe(receiver)} has no exact match in Spark.`);
}

/** `object[key]` and `object.key` */
export function memberOf(object: Value, key: Expression): Value {
  switch (object.kind) {
    case 'global':
      return globalValue(`${object.name}.${fixedKey(key)}`);
    case 'object':
      return key.known ? (object.fields.get(fixedKey(key)) ?? constant(undefined)) : lookUp(object.fields, key);
    case 'array':
      if (!key.known) return lookUp(new Map(object.items.map((item, index) => [String(index), item])), key);
      if (key.known.value === 'length') return constant(object.items.length);
      return object.items[fixedInteger(key)] ?? constant(undefined);
    case 'row': {
      const name = fixedKey(key);
      const column = object.fields.get(name);
      if (!column) throw new Refusal(`There is no column '${name}'.`, suggest(name, [...object.fields.keys()]));
      return column;
    }
    case 'expression':
      if (typeof object.known?.value === 'string' && key.known?.value === 'length') {
        return constant(object.known.value.length);
      }
      return derivedFrom(object, propertyOf(present(object), key));
  }
}

function unknownMethod(receiver: Value, name: string): Refusal {
  const inUtc = name.replace(/^get/, 'getUTC');
  if (receiver.kind === 'expression' && receiver.type === 'timestamp' && own(DATE_METHODS, inUtc)) {
    return new Refusal(`${name}() depends on the machine's time zone.`, `Use ${inUtc}().`);
  }
  return new Refusal(`The method ${name}() of ${describe(receiver)} has no exact match in Spark.`);
}

/** With nothing left to the row, JavaScript can answer for itself. */
function onConstants(receiver: Expression, name: string, inputs: readonly Value[]): Value | undefined {
  const [self, ...rest] = [receiver, ...inputs].map((value) => (value.kind === 'expression' ? value.known : undefined));
  if (!self || rest.includes(undefined)) return undefined;
  const method = Reflect.get(Object(self.value) as object, name) as (...values: unknown[]) => unknown;
  return fromArgument(
    method.apply(
      self.value,
      rest.map((known) => known?.value),
    ),
  );
}

/** `receiver.name(...inputs)` */
export function callMethod(receiver: Value, key: Expression, inputs: readonly Value[]): Value {
  const name = fixedKey(key);
  if (receiver.kind === 'global') return callGlobal(`${receiver.name}.${name}`, inputs);
  if (receiver.kind === 'array' && name === 'includes' && inputs.length === 1) {
    return includes(receiver.items.map(single), single(inputs[0]));
  }
  if (receiver.kind === 'array' && name === 'at')
    return receiver.items.at(fixedInteger(inputs[0])) ?? constant(undefined);
  if (receiver.kind !== 'expression') throw unknownMethod(receiver, name);
  present(receiver);
  // What a template literal becomes for a low target.
  if (receiver.type === 'string' && name === 'concat') return concatenate([receiver, ...inputs.map(single)]);

  const method = own(METHODS[receiver.type] ?? {}, name);
  if (!method) throw unknownMethod(receiver, name);
  if (inputs.length >= method.length) {
    throw new Refusal(
      `${name}() with ${inputs.length} argument${inputs.length > 1 ? 's' : ''} has no exact match in Spark.`,
    );
  }
  return onConstants(receiver, name, inputs) ?? derivedFrom(receiver, method(receiver, ...inputs));
}
