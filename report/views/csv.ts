import type { Cell, Table } from '../document/blocks.js';

/** A spreadsheet would run text that begins like a formula, so an apostrophe goes before it. */
function field(value: string | number | undefined): string {
  if (typeof value !== 'string') return value === undefined ? '' : String(value);
  const inert = /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

function partsOf(cell: Cell | undefined): Readonly<Record<string, number>> {
  return (typeof cell === 'object' ? cell?.spread?.parts : undefined) ?? {};
}

/** Numbers are in full, times in seconds, and each end of an interval has a column of its own. */
export function csvOf({ columns, rows, caveat }: Pick<Table, 'columns' | 'rows' | 'caveat'>): string {
  // A file has no caption, so the table's caveat goes on each row.
  if (caveat) return csvOf({ columns: [...columns, 'caveats'], rows: rows.map((row) => [...row, caveat]) });
  const parts = columns.map((_, column) => [...new Set(rows.flatMap((row) => Object.keys(partsOf(row[column]))))]);
  const head = columns.flatMap((name, column) => [name, ...(parts[column] ?? []).map((part) => `${name} ${part}`)]);
  const body = rows.map((row) =>
    row.flatMap((cell, column) => [
      typeof cell === 'string' ? cell : cell?.value,
      ...(parts[column] ?? []).map((part) => partsOf(cell)[part]),
    ]),
  );
  return [head, ...body].map((line) => `${line.map(field).join(',')}\r\n`).join('');
}
