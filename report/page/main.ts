/** The page's script. Each figure carries its own description, as JSON. */
import type { Chart, Table } from '../document/blocks.js';
import { part } from './dom.js';
import { watchCharts } from './figures.js';
import { enhanceTable } from './table.js';

const charts = new Map<HTMLElement, Chart>();
for (const figure of document.querySelectorAll('figure')) {
  const block = JSON.parse(part(figure, 'script').textContent) as Chart | Table;
  if (block.kind === 'table') enhanceTable(figure, block);
  else charts.set(figure, block);
}
watchCharts(charts);

part(document, '#theme').addEventListener('click', () => {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  dataset.theme = isDark ? 'light' : 'dark';
});

// Paper cannot be unfolded.
addEventListener('beforeprint', () => {
  const folded = [...document.querySelectorAll('details')].filter(({ open }) => !open);
  const setAll = (open: boolean): void => {
    for (const details of folded) details.open = open;
  };
  setAll(true);
  addEventListener('afterprint', setAll.bind(null, false), { once: true });
});
