/** A report as one page. Text and tables are plain HTML; the script in report/page/ adds charts, sorting and saving. */
import type { Block, Cell, Chart, Fact, ReportDocument, Section, Table } from '../document/blocks.js';
import type { Assets } from './assets.js';
import { isNumeric } from './cells.js';
import { Markup, markup } from './markup.js';

/** Nothing may be fetched. Vega compiles its expressions, hence eval. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data:";

function data(value: Chart | Table): Markup {
  return markup`<script type="application/json">${new Markup(JSON.stringify(value).replaceAll('<', '\\u003c'))}</script>`;
}

function caveatHtml(text: string): Markup {
  return markup`<p class="caveat"><strong>Caveat:</strong> ${text}</p>`;
}

function caption({ title, kind, caveat }: Chart | Table): Markup {
  const format = kind === 'chart' ? 'SVG' : 'CSV';
  return markup`<figcaption><h3>${title}</h3><button class="save" aria-label="Save ${title} as ${format}">${format}</button></figcaption>${caveat && caveatHtml(caveat)}`;
}

function cellHtml(cell: Cell): Markup {
  if (cell === null || typeof cell === 'string') return markup`${cell ?? ''}`;
  return markup`${cell.text}${cell.spread && markup` <small>${cell.spread.text}</small>`}`;
}

function tableHtml(table: Table): Markup {
  const { title, note, columns, rows, best, folded } = table;
  const aligned = columns.map((name, column) =>
    isNumeric(table, column) ? markup` class="number"` : name === 'caveats' && markup` class="caveats"`,
  );
  const heads = columns.map((name, column) => markup`<th scope="col"${aligned[column]}><button>${name}</button></th>`);
  const body = rows.map((row, index) => {
    const cells = row.map((cell, column) => markup`<td${aligned[column]}>${cellHtml(cell)}</td>`);
    return markup`<tr${index === best && markup` class="best"`}>${cells}</tr>\n`;
  });
  const figure = markup`<figure class="table">${caption(table)}
<div class="scroll" tabindex="0" role="group" aria-label="${title}"><table><thead><tr>${heads}</tr></thead><tbody>${body}</tbody></table></div>
${note && markup`<p class="note">${note}</p>`}${data(table)}</figure>`;
  return folded ? markup`<details><summary>Table: ${title}</summary>${figure}</details>` : figure;
}

function chartHtml(chart: Chart): Markup {
  return markup`<figure class="chart ${chart.plot.kind}">${caption(chart)}<div class="plot" role="group" aria-label="${chart.title}"></div>
${chart.note && markup`<p class="note">${chart.note}</p>`}${data(chart)}</figure>`;
}

function factsHtml(facts: readonly Fact[]): Markup {
  const tiles = facts.map(
    ({ label, value, note }) =>
      markup`<div><dt>${label}</dt><dd>${value}${note && markup`<small>${note}</small>`}</dd></div>`,
  );
  return markup`${facts.length > 0 && markup`<dl class="facts">${tiles}</dl>`}`;
}

function blockHtml(block: Block): Markup {
  switch (block.kind) {
    case 'text':
      return markup`<p>${block.text}</p>`;
    case 'caveat':
      return caveatHtml(block.text);
    case 'code':
      return markup`<pre><code>${block.text}</code></pre>`;
    case 'list':
      return markup`<ul>${block.items.map((item) => markup`<li>${item}</li>`)}</ul>`;
    case 'facts':
      return factsHtml(block.facts);
    case 'table':
      return tableHtml(block);
    case 'chart':
      return chartHtml(block);
    case 'gallery':
      return markup`<div class="gallery">${block.figures.map(blockHtml)}</div>`;
  }
}

function summaryHtml({ failure, finding }: ReportDocument): Markup {
  const { headline, details, facts, chart, next } = finding;
  const lines = (texts: readonly string[]): Markup[] => texts.map((text) => markup`<p>${text}</p>`);
  return markup`<section id="summary">
${failure ? markup`<div class="failure"><h1>${failure.headline}</h1>${lines(failure.lines)}</div><h2>${headline}</h2>` : markup`<h1>${headline}</h1>`}
<div class="lead">${lines(details)}</div>${factsHtml(facts)}
<div class="gallery"><div class="next"><h3>What to try next</h3>${blockHtml({ kind: 'list', items: next })}</div>${chart && chartHtml(chart)}</div>
</section>`;
}

function titleHtml({ title, result }: Section): Markup {
  return markup`${title}${result !== undefined && markup` <small>${result}</small>`}`;
}

export function htmlReport(document: ReportDocument, { script, style }: Assets): string {
  const { pipeline, status, byline, sections } = document;
  const links = sections.map((section, index) => markup`<a href="#section-${index + 1}">${titleHtml(section)}</a>`);
  const bodies = sections.map(
    (section, index) =>
      markup`<section id="section-${index + 1}"><h2>${titleHtml(section)}</h2>\n${section.blocks.map(blockHtml)}</section>\n`,
  );
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>${pipeline} · recloom report</title>
<style>${new Markup(style)}</style>
</head>
<body>
<header><strong>${pipeline}</strong><span class="status ${status}">${status}</span><span class="byline">${byline}</span><button id="theme">Light or dark</button></header>
<nav aria-label="Sections"><a href="#summary">Summary</a>${links}</nav>
<main>
<noscript><p>Charts, sorting and saving need JavaScript.</p></noscript>
${summaryHtml(document)}
${bodies}</main>
<script>${new Markup(script)}</script>
</body>
</html>
`.source;
}
