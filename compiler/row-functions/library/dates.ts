import { literal } from '../../sql-text.js';
import { milliseconds, toOperand } from '../operators/conversion.js';
import { Refusal } from '../refusal.js';
import { between } from '../values/bounds.js';
import { BINDS, call, infix, sql, type Sql } from '../values/sql.js';
import { constant, present, single, typed, type Expression, type Value } from '../values/value.js';
import type { Method } from './builtin.js';

/** The spellings that mean the same instant on every machine. */
const UNAMBIGUOUS = /^\d{4}(-\d\d){0,2}(T[\d:.]+(Z|[+-]\d\d:\d\d))?$/;

function field(write: (date: Sql) => Sql, min: number, max: number): Method {
  return (date) => typed(write(date), 'int', between(min, max, { whole: true }));
}

const named = (name: string) => (date: Sql) => call(name, date);
const fromZero = (name: string) => (date: Sql) => infix(call(name, date), '-', sql('1'), BINDS.sum);

export const DATE_METHODS: Readonly<Record<string, Method>> = {
  getTime: milliseconds,
  valueOf: milliseconds,
  getUTCFullYear: field(named('year'), -300_000, 300_000),
  getUTCMonth: field(fromZero('month'), 0, 11),
  getUTCDate: field(named('day'), 1, 31),
  getUTCDay: field(fromZero('dayofweek'), 0, 6),
  getUTCHours: field(named('hour'), 0, 23),
  getUTCMinutes: field(named('minute'), 0, 59),
  getUTCSeconds: field(named('second'), 0, 59),
  getUTCMilliseconds: field((date) => call('int', call('pmod', call('unix_millis', date), '1000')), 0, 999),
  toISOString: (date) => typed(call('date_format', date, literal("yyyy-MM-dd'T'HH:mm:ss.SSS'Z'")), 'string'),
};

export function newDate(inputs: readonly Value[]): Expression {
  if (inputs.length === 0) {
    throw new Refusal('The present time differs from run to run.', 'Pass a Date as the second argument.');
  }
  if (inputs.length > 1) {
    throw new Refusal("This Date depends on the machine's time zone.", 'Write new Date(Date.UTC(…)).');
  }
  const input = present(single(inputs[0]));
  if (input.type === 'timestamp') return input;
  const text = input.known?.value;
  if (typeof text === 'string') {
    if (UNAMBIGUOUS.test(text)) return constant(new Date(text));
    const fix = "Write it as '2024-01-31' or '2024-01-31T12:00:00Z'.";
    throw new Refusal(`The date '${text}' may be read differently on another machine.`, fix);
  }
  if (input.type === 'string') throw new Refusal('JavaScript and Spark read dates differently.');
  const time = toOperand(input);
  if (time.known) return constant(new Date(Number(time.known.value)));
  return typed(call('timestamp_millis', call('bigint', time)), 'timestamp');
}

export function dateUtc(...inputs: Value[]): Expression {
  const [year, ...rest] = inputs.map((input) => {
    const { known } = toOperand(single(input));
    if (!known) throw new Refusal('Date.UTC works only on fixed numbers.');
    return Number(known.value);
  });
  return constant(Date.UTC(year ?? NaN, ...rest));
}
