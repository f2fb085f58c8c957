import { Refusal } from '../refusal.js';

/** How tightly Spark's operators bind, loosest first. */
export const BINDS = { or: 1, and: 2, not: 3, comparison: 4, sum: 5, product: 6, sign: 7, atom: 8 } as const;

/** SQL text that knows when it needs parentheses. */
export interface Sql {
  readonly text: string;
  readonly binds: number;
}

/** A variable is written out at each use, so a few lines can stand for a vast expression. */
const MAX_LENGTH = 1_000_000;

export function sql(text: string, binds: number = BINDS.atom): Sql {
  if (text.length > MAX_LENGTH) {
    throw new Refusal(
      'The SQL would be over a million characters long.',
      'Split the function into several steps, or join a table in place of a long list.',
    );
  }
  return { text, binds };
}

export function operand({ text, binds }: Sql, atLeast: number): string {
  return binds < atLeast ? `(${text})` : text;
}

export function call(name: string, ...inputs: readonly (Sql | string)[]): Sql {
  return sql(`${name}(${inputs.map((input) => (typeof input === 'string' ? input : input.text)).join(', ')})`);
}

export function infix(left: Sql, operator: string, right: Sql, binds: number): Sql {
  const chains = binds !== BINDS.comparison;
  const associative = ['AND', 'OR', '||'].includes(operator);
  const [before, after] = [operand(left, chains ? binds : binds + 1), operand(right, associative ? binds : binds + 1)];
  return sql(`${before} ${operator} ${after}`, binds);
}

export function compare(left: Sql, operator: string, right: Sql | string): Sql {
  return infix(left, operator, typeof right === 'string' ? sql(right) : right, BINDS.comparison);
}

/** Never `--x`, which starts a comment. */
export function minus(value: Sql): Sql {
  return sql(`-${operand(value, BINDS.atom)}`, BINDS.sign);
}
