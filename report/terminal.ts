/** A report as plain text. Each kind of result picks the blocks that the terminal shows. */
import { ownCaveats, withCaveatText } from './caveats.js';
import type { Block, Chart, Table } from './document/blocks.js';
import { describeWarning } from './document/summary.js';
import { counted, formatCount, shorten } from './format.js';
import { kindOf } from './kinds/registry.js';
import { asShown } from './shown.js';
import { printable, textTable } from './text-table.js';
import type { Report } from './types.js';
import { cellText, factText } from './views/cells.js';

const caveatLines = ({ caveat }: Chart | Table): string[] => (caveat ? [`Caveat: ${caveat}`] : []);

function tableLines(table: Table): string[] {
  const { columns, rows, best, note } = table;
  const lines = [columns, ...rows].map((row, line) => {
    const cells = [...(best === undefined ? [] : [line === best + 1 ? '*' : '']), ...row.map(cellText)];
    // Without its empty last cells, a row may end in a remark that is wider than its column.
    return cells.slice(0, cells.findLastIndex(Boolean) + 1);
  });
  return [...textTable(lines), ...(note ? [note] : []), ...caveatLines(table)];
}

/** Bar charts become numbered lists, side by side. Other charts have no form as text. */
function chartLines(charts: readonly Chart[]): string[] {
  const lists = charts.flatMap(({ title, plot }) =>
    plot.kind === 'bars' ? [[title, ...plot.rows.map(({ label, text }) => `${shorten(label)} ${text}`)]] : [],
  );
  const rows = Array.from({ length: Math.max(0, ...lists.map(({ length }) => length)) }, (_, place) => [
    place === 0 ? '' : String(place),
    ...lists.map((list) => list[place] ?? ''),
  ]);
  return [...textTable(rows), ...new Set(charts.flatMap(caveatLines))];
}

function blockLines(block: Block): string[] {
  switch (block.kind) {
    case 'text':
    case 'code':
    case 'caveat':
      return [block.text];
    case 'list':
      return block.items.map((item) => `- ${item}`);
    case 'facts':
      return block.facts.map(factText);
    case 'table':
      return tableLines(block);
    case 'chart':
      return chartLines([block]);
    case 'gallery':
      return [
        ...chartLines(block.figures.filter((figure) => figure.kind === 'chart')),
        ...block.figures.filter((figure) => figure.kind === 'table').flatMap(tableLines),
      ];
  }
}

function sectionText(heading: string, blocks: readonly Block[]): string {
  const lines = [heading, ...blocks.flatMap(blockLines).map((line) => `  ${line}`)];
  return `${lines.map(printable).join('\n')}\n`;
}

export function terminalReport(report: Report): string {
  const { results, warnings } = asShown(report);
  const sections = Object.entries(results).map(([name, result]) => {
    const [heading, ...blocks] = kindOf(result).terminal(result);
    return sectionText(withCaveatText(`${name}: ${heading}`, ownCaveats(result)), blocks);
  });
  const items = warnings.map(describeWarning);
  return [...sections, ...(items.length > 0 ? [sectionText('Worth knowing', [{ kind: 'list', items }])] : [])].join(
    '\n',
  );
}

export function stageSummary({ stages }: Report): string {
  const count = (status: string): number => stages.filter((stage) => stage.status === status).length;
  return `${counted(count('ran'), 'stage')} ran, ${formatCount(count('reused'))} reused`;
}
