/** Python source text. Every value that reaches `job.py` goes through `python`. */

const WIDTH = 110;
const INDENT = '    ';

/** Text that is Python already: a variable's name, or a keyword. */
export class Code {
  constructor(readonly text: string) {}
}

export class Call {
  constructor(
    readonly callee: string,
    readonly positional: readonly unknown[] = [],
    /** Written in snake_case. Undefined ones are left out. */
    readonly named: Readonly<Record<string, unknown>> = {},
  ) {}
}

/** A string to be laid out on lines of its own. The job takes the indent off again. */
export class MultilineString {
  constructor(readonly text: string) {}
}

function escapeUnit(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

function stringText(text: string): string {
  // JSON's escapes are all Python's too.
  return JSON.stringify(text).replace(/[\p{Cc}\u2028\u2029]/gu, escapeUnit);
}

function multilineText(text: string, indent: string): string {
  const lines = text.split('\n').map((line) => stringText(line).slice(1, -1));
  return ['"""', ...lines.map((line) => line && indent + line), `${indent}"""`].join('\n');
}

function numberText(value: number): string {
  if (Object.is(value, -0)) return '-0.0';
  return Number.isFinite(value) ? String(value) : `float("${String(value)}")`;
}

/** Inside jest, a user's Date may come from another realm than ours. */
export function isDate(value: unknown): value is Date {
  return Object.prototype.toString.call(value) === '[object Date]';
}

function scalarText(value: unknown): string | undefined {
  if (value === null || value === undefined) return 'None';
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value === 'number') return numberText(value);
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'string') return stringText(value);
  if (isDate(value)) return stringText(value.toISOString());
  return value instanceof Code ? value.text : undefined;
}

function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
}

type Entry = readonly [label: string, value: unknown];

function bracketed(value: object): { open: string; entries: Entry[]; close: string } {
  if (Array.isArray(value)) return { open: '[', entries: value.map((entry) => ['', entry]), close: ']' };
  if (!(value instanceof Call)) {
    const entries = Object.entries(value).map(([key, entry]): Entry => [`${stringText(key)}: `, entry]);
    return { open: '{', entries, close: '}' };
  }
  const named = Object.entries(value.named).filter(([, entry]) => entry !== undefined);
  const entries = [
    ...value.positional.map((entry): Entry => ['', entry]),
    ...named.map(([key, entry]): Entry => [`${snakeCase(key)}=`, entry]),
  ];
  return { open: `${value.callee}(`, entries, close: ')' };
}

/** A value as a Python expression: on one line where that fits after `used` columns, else an entry a line. */
export function python(value: unknown, used = 0, indent = ''): string {
  if (value instanceof MultilineString) return multilineText(value.text, indent);
  const scalar = scalarText(value);
  if (scalar !== undefined) return scalar;

  const { open, entries, close } = bracketed(value as object);
  const inner = indent + INDENT;
  const parts = entries.map(([label, entry]) => label + python(entry, inner.length + label.length, inner));
  const line = open + parts.join(', ') + close;
  if (used + line.length <= WIDTH && !line.includes('\n')) return line;
  return [open, ...parts.map((part) => `${inner}${part},`), indent + close].join('\n');
}

const RESERVED = new Set(
  `and as assert async await break class continue def del elif else except finally for from global if import in is
   lambda nonlocal not or pass raise return try while with yield float main sys`.split(/\s+/),
);

/** A variable name made from any text. It is lower-case, so it cannot hide one of the job's classes. */
export function variableName(text: string): string {
  const words = text.replace(/([a-z0-9])([A-Z])/g, '$1_$2').toLowerCase();
  const name = words.replace(/[^a-z0-9]+/g, '_').replace(/^_|_$/g, '');
  return /^[a-z]/.test(name) && !RESERVED.has(name) ? name : `the_${name || 'step'}`;
}
