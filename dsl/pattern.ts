/** A subgraph taken as a function of one input, which can be applied to other rows, split up and matched. */
import { node, type RowFunction, type TableNode } from './nodes.js';

/** The nodes from `input` up to `output`. */
export interface Pattern {
  readonly input: TableNode;
  readonly output: TableNode;
}

/** The same nodes on other rows. Those that do not come from the input are kept, not copied. */
export function appliedTo(rows: TableNode, { input, output }: Pattern): TableNode {
  const copies = new Map<unknown, unknown>([[input, rows]]);
  function copy(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (!copies.has(value)) {
      const changes = Reflect.ownKeys(value)
        .map((key) => [key, copy(Reflect.get(value, key))] as const)
        .filter(([key, entry]) => !Object.is(entry, Reflect.get(value, key)));
      const changed = (): object => Object.assign(Array.isArray(value) ? [] : {}, value, Object.fromEntries(changes));
      copies.set(value, changes.length > 0 ? Object.freeze(changed()) : value);
    }
    return copies.get(value);
  }
  return copy(output) as TableNode;
}

/** Whether every path from the input to the output leads through `middle`. */
function passesThrough(middle: TableNode, { input, output }: Pattern): boolean {
  const noRows = node('rows', { rows: [], columns: undefined }, middle.at);
  const above = appliedTo(noRows, { input: middle, output });
  return appliedTo(noRows, { input, output: above }) === above;
}

const METHODS: readonly TableNode['kind'][] = ['filter', 'keep', 'merge', 'weigh', 'sample'];

/** Cuts a pattern wherever its rows are interactions: into single methods, and whole paths through `toTable()` and back. */
export function operationsOf(whole: Pattern): Pattern[] {
  const chain: TableNode[] = [];
  let lowest = whole.output;
  for (; lowest !== whole.input && 'input' in lowest; lowest = lowest.input) chain.unshift(lowest);

  const operations: Pattern[] = [];
  let areInteractions = lowest === whole.input;
  for (const output of chain) {
    areInteractions = output.kind === 'interactions' || (areInteractions && METHODS.includes(output.kind));
    if (output === whole.output || (areInteractions && passesThrough(output, whole))) {
      operations.push({ input: operations.at(-1)?.output ?? whole.input, output });
    }
  }
  return operations;
}

const TOKEN = /(["'`])(?:\\.|(?!\1)[^\\])*\1|[\w$]+|\S/gs;

/** A function's text, without its spacing, its kind of quotes and the name of its row. */
function normalised({ source }: RowFunction): string {
  const tokens: string[] = source.replace(/^([\w$]+)\s*=>/, '($1) =>').match(TOKEN) ?? [];
  const start = tokens.indexOf('(') + 1;
  const isRow = (token: string, index: number): boolean =>
    token === tokens[start] && (index === start || (tokens[index + 1] === '.' && tokens[index - 1] !== '.'));
  return JSON.stringify(
    tokens.map((token, index) => (isRow(token, index) ? null : token.replace(/^'(.*)'$/s, '"$1"'))),
  );
}

/** What decides the result of a node, or of a value within one. */
function fieldsOf(value: object): Readonly<Record<PropertyKey, unknown>> {
  if (Object.prototype.toString.call(value) === '[object Date]') return { time: Number(value) };
  if (!('kind' in value && 'at' in value)) return { ...value };
  return { ...value, at: undefined, ...(value.kind === 'function' && { source: normalised(value as RowFunction) }) };
}

/** Whether `rows` is what the pattern gives for some input. */
export function matches(pattern: Pattern, rows: TableNode): boolean {
  const matched = new Map<unknown, unknown>();
  function same(wanted: unknown, found: unknown): boolean {
    if (wanted === pattern.input && !matched.has(wanted)) matched.set(wanted, found);
    if (matched.has(wanted) && matched.get(wanted) === found) return true;
    if (wanted === pattern.input) return false;
    if (Object.is(wanted, found)) return true;
    if (typeof wanted !== 'object' || typeof found !== 'object' || !wanted || !found) return false;
    const [a, b] = [fieldsOf(wanted), fieldsOf(found)];
    const equal = Reflect.ownKeys({ ...a, ...b }).every((key) => same(a[key], b[key]));
    if (equal) matched.set(wanted, found);
    return equal;
  }
  return same(pattern.output, rows);
}
