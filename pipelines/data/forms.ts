/** What the studies' generators share. */
import { createHash } from 'node:crypto';
import { type BasicType, parquetWriteBuffer } from 'hyparquet-writer';

/** Contents by file name. */
export type Files = Record<string, string | Uint8Array>;

/** The number in one of the ids of `generateListens`. */
export function numberOf(id: string): number {
  return Number(id.slice(1));
}

const hashes = new Map<string, string>();

export function hashOf(id: string): string {
  const hash = hashes.get(id) ?? createHash('sha1').update(id).digest('hex');
  hashes.set(id, hash);
  return hash;
}

export function uuidOf(id: string): string {
  return hashOf(id).replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5');
}

/** Nothing is quoted, whatever a field holds. */
export function asLines(rows: readonly (readonly (string | number)[])[], separator: string): string {
  return rows.map((row) => `${row.join(separator)}\n`).join('');
}

export function asParquet<Name extends string>(
  rows: readonly NoInfer<Record<Name, string | number | Date>>[],
  columns: Record<Name, BasicType>,
): Uint8Array {
  const names = Object.keys(columns) as Name[];
  const columnData = names.map((name) => ({ name, type: columns[name], data: rows.map((row) => row[name]) }));
  return new Uint8Array(parquetWriteBuffer({ columnData }));
}
