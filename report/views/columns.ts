import type { Table } from '../document/blocks.js';

/** Such a column is set to the right. */
export function isNumeric({ rows }: Table, column: number): boolean {
  return rows.some(({ [column]: cell }) => typeof cell === 'object' && cell !== null);
}
