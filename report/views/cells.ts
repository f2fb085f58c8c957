/** What the views share in laying out a block. */
import type { Cell, Fact, Table } from '../document/blocks.js';

/** A numeric column is aligned to the right. */
export function isNumeric({ rows }: Table, column: number): boolean {
  return rows.some(({ [column]: cell }) => typeof cell === 'object' && cell !== null);
}

export function cellText(cell: Cell): string {
  if (cell === null || typeof cell === 'string') return cell ?? '';
  return cell.spread ? `${cell.text} ${cell.spread.text}` : cell.text;
}

export function factText({ label, value, note }: Fact): string {
  return `${label}: ${value}${note ? ` (${note})` : ''}`;
}
