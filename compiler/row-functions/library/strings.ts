import { literal } from '../../sql-text.js';
import { Refusal } from '../refusal.js';
import { between, COUNT } from '../values/bounds.js';
import { BINDS, call, compare, infix, sql, type Sql } from '../values/sql.js';
import { typed, type Expression, type Value } from '../values/value.js';
import { fixedInteger, fixedString, stringInput, type Method } from './builtin.js';

/** JavaScript's white space. Spark's own trim removes only U+0020. */
const SPACE = String.raw`[\s\p{Z}\uFEFF]+`;
const UTF_16 = "'UTF-16BE'";

/** JavaScript counts a character beyond U+FFFF twice. */
export function lengthOf(text: Sql): Expression {
  const doubled = call('regexp_replace', text, literal(String.raw`[^\x00-\uFFFF]`), "'..'");
  return typed(call('length', doubled), 'int', COUNT);
}

function without(pattern: string): Method {
  return (text) => typed(call('regexp_replace', text, literal(pattern), "''"), 'string');
}

/** Spark shortens lower(upper(x)) to lower(x), which is wrong for ß. An empty string between the two prevents it. */
function inCase(name: string, opposite: string): Method {
  return (text) => {
    const input = text.text.includes(`${opposite}(`) ? infix(text, '||', sql("''"), BINDS.sum) : text;
    return typed(call(name, input), 'string');
  };
}

function search(name: string): Method {
  return (text, part) => typed(call(name, text, stringInput(part)), 'boolean');
}

function indexOf(text: Expression, part?: Value): Expression {
  const position = call('instr', text, stringInput(part));
  const before = call('left', text, infix(position, '-', sql('1'), BINDS.sum));
  const index = call('if', compare(position, '=', '0'), '-1', lengthOf(before));
  return typed(index, 'int', between(-1, COUNT.max, { whole: true }));
}

/** Cuts the UTF-16 bytes, two to a position. A negative position counts from the end. */
function slice(text: Expression, start: number, end?: number): Expression {
  const bytes = call('encode', text, UTF_16);
  const offset = (position: number): string =>
    position < 0 ? `greatest(length(${bytes.text}) - ${-2 * position}, 0)` : String(2 * position);
  const from = start < 0 ? `${offset(start)} + 1` : String(2 * start + 1);
  const head = end === undefined ? bytes : call('substring', bytes, '1', offset(end));
  return typed(call('decode', start === 0 ? head : call('substring', head, from), UTF_16), 'string');
}

function substring(text: Expression, start?: Value, end?: Value): Expression {
  const from = Math.max(fixedInteger(start), 0);
  if (!end) return slice(text, from);
  const to = Math.max(fixedInteger(end), 0);
  return slice(text, Math.min(from, to), Math.max(from, to));
}

function charAt(text: Expression, position?: Value): Expression {
  const index = fixedInteger(position);
  return index < 0 ? slice(text, 0, 0) : slice(text, index, index + 1);
}

export function at(text: Expression, position?: Value): Expression {
  const index = fixedInteger(position);
  const unit = slice(text, index, index === -1 ? undefined : index + 1);
  return { ...typed(call('nullif', unit, "''"), 'string'), absent: 'undefined' };
}

function replaceAll(text: Expression, part?: Value, replacement?: Value): Expression {
  const by = stringInput(replacement);
  if (!by.known || /\$[$&`']/.test(String(by.known.value))) {
    throw new Refusal('Only a fixed replacement without $ patterns works here.');
  }
  return typed(call('replace', text, literal(fixedString(part)), by), 'string');
}

function split(text: Expression, separator?: Value): Expression {
  const pattern = fixedString(separator).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return typed(call('split', text, literal(pattern)), 'pieces');
}

export const STRING_METHODS: Readonly<Record<string, Method>> = {
  includes: search('contains'),
  startsWith: search('startswith'),
  endsWith: search('endswith'),
  indexOf,
  toLowerCase: inCase('lower', 'upper'),
  toUpperCase: inCase('upper', 'lower'),
  trim: without(`^${SPACE}|${SPACE}\\z`),
  trimStart: without(`^${SPACE}`),
  trimEnd: without(`${SPACE}\\z`),
  slice: (text, start, end?: Value) => slice(text, fixedInteger(start), end && fixedInteger(end)),
  substring,
  charAt,
  at,
  replaceAll,
  split,
};
