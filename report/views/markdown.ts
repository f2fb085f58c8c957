/** A report as GitHub-flavoured Markdown. Charts are left to the page: the tables hold their figures. */
import type { Block, ReportDocument, Table } from '../document/blocks.js';
import { printable } from '../text-table.js';
import { cellText, factText, isNumeric } from './cells.js';

/** Only what could be taken for markup, so that the file also reads well as it is. */
const MARKUP =
  /[\\`*~|#$]|<(?! )|&(?=#|\w+;)|\](?=[([:])|(?<![a-z\d])_|_(?![a-z\d])|^[-+=>]|^\[(?=.\])|(?<=^\d+)[.)](?= |$)/gi;

function escape(text: string): string {
  return printable(text).trim().replace(MARKUP, '\\$&');
}

const caveatLine = (text: string): string => `> **Caveat:** ${escape(text)}`;

function tableText(table: Table): string[] {
  const { title, note, caveat, columns, rows, best } = table;
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const body = rows.map((row, index) =>
    row.map((cell, column) => escape(cellText(cell)) + (index === best && column === 0 ? ' ★' : '')),
  );
  const rule = columns.map((_, column) => (isNumeric(table, column) ? '--:' : '---'));
  return [
    `### ${escape(title)}`,
    ...(caveat ? [caveatLine(caveat)] : []),
    [columns.map(escape), rule, ...body].map(line).join('\n'),
    ...(note ? [escape(note)] : []),
  ];
}

function paragraphs(block: Block): string[] {
  switch (block.kind) {
    case 'text':
      return [escape(block.text)];
    case 'caveat':
      return [caveatLine(block.text)];
    case 'code': {
      const fence = '`'.repeat(Math.max(2, ...(block.text.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
      return [`${fence}sh\n${block.text}\n${fence}`];
    }
    case 'list':
      return [block.items.map((item) => `- ${escape(item)}`).join('\n')];
    case 'facts':
      return paragraphs({ kind: 'list', items: block.facts.map(factText) });
    case 'table':
      return tableText(block);
    case 'gallery':
      return block.figures.flatMap(paragraphs);
    case 'chart':
      return [];
  }
}

export function markdownReport({ pipeline, status, byline, failure, finding, sections }: ReportDocument): string {
  const parts = [
    `# ${escape(pipeline)}`,
    `${escape(`${status} · ${byline}`)} · charts are in [report.html](report.html)`,
    ...(failure ? [`## ${escape(failure.headline)}`, ...failure.lines.map(escape)] : []),
    `## ${escape(finding.headline)}`,
    ...finding.details.map(escape),
    ...paragraphs({ kind: 'facts', facts: finding.facts }),
    '### What to try next',
    ...paragraphs({ kind: 'list', items: finding.next }),
    ...sections.flatMap(({ title, result, blocks }) => [
      `## ${escape(result === undefined ? title : `${title}: ${result}`)}`,
      ...blocks.flatMap(paragraphs),
    ]),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}
