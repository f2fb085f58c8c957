import type { Scalar } from '../dsl/columns.js';

/** A column or alias name, always quoted, so that no name can be read as a keyword or as code. */
export function identifier(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

function stringLiteral(text: string): string {
  const escaped = text
    .replace(/[\\']/g, '\\$&')
    .replace(/[\p{Cc}\p{Cs}\u2028\u2029]/gu, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return `'${escaped}'`;
}

function numberLiteral(value: number): string {
  if (!Number.isFinite(value)) return `double('${String(value)}')`;
  if (Object.is(value, -0)) return '-0.0D';
  // Without the suffix Spark would read a fraction as a decimal.
  return Number.isInteger(value) && Math.abs(value) < 2 ** 31 ? String(value) : `${String(value)}D`;
}

/** A value as a Spark SQL literal. Every value that reaches SQL goes through here. */
export function literal(value: Scalar): string {
  if (value === null) return 'NULL';
  if (typeof value === 'string') return stringLiteral(value);
  if (typeof value === 'number') return numberLiteral(value);
  if (typeof value === 'bigint') return `${String(value)}L`;
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  return `TIMESTAMP '${value.toISOString()}'`;
}
