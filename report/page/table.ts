/** Sorting and saving. */
import type { Cell, Table } from '../document/blocks.js';
import { csvOf } from '../views/csv.js';
import { download, part } from './dom.js';

const collator = new Intl.Collator('en', { numeric: true });

/** Empty cells come last either way. */
function compare(a: Cell, b: Cell, direction: number): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  if (typeof a === 'string' && typeof b === 'string') return direction * collator.compare(a, b);
  if (typeof a === 'string' || typeof b === 'string') return typeof a === 'string' ? direction : -direction;
  return direction * (a.value - b.value);
}

export function enhanceTable(figure: HTMLElement, { title, columns, rows, caveat }: Table): void {
  const body = part(figure, 'tbody');
  const lines = [...body.children].map((line, index) => ({ line, cells: rows[index] ?? [] }));
  const heads = [...figure.querySelectorAll('th')];

  heads.forEach((head, column) => {
    head.addEventListener('click', () => {
      const rising = head.ariaSort !== 'ascending';
      for (const other of heads) other.ariaSort = null;
      head.ariaSort = rising ? 'ascending' : 'descending';
      lines.sort((a, b) => compare(a.cells[column] ?? null, b.cells[column] ?? null, rising ? 1 : -1));
      body.replaceChildren(...lines.map(({ line }) => line));
    });
  });

  part(figure, '.save').addEventListener('click', () => {
    // The byte order mark tells Excel that this is UTF-8.
    download(title, 'csv', 'text/csv', `\uFEFF${csvOf({ columns, caveat, rows: lines.map(({ cells }) => cells) })}`);
  });
}
