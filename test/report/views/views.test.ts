import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { marked } from 'marked';
import { describeReport } from '../../../report/document/document.js';
import { reportSchema } from '../../../report/schema.js';
import { csvOf } from '../../../report/views/csv.js';
import { markdownReport } from '../../../report/views/markdown.js';
import { failedReport, fullReport, HOSTILE, reportWith } from '../support/reports.js';
import { search } from '../support/results.js';

const rendered = (report) => marked.parse(markdownReport(describeReport(report)), { async: false });
const ENTITIES = { lt: '<', gt: '>', quot: '"', '#39': "'", amp: '&' };
const unescaped = (html) => html.replace(/&(lt|gt|quot|#39|amp);/g, (_, name) => ENTITIES[name]);
const tagsOf = (html) => html.match(/<\/?\w+/g);

test('the fixtures are reports that a job could have written', () => {
  for (const report of [fullReport(), failedReport()]) expect(reportSchema.parse(report)).toEqual(report);
});

test('in Markdown, names add no markup', () => {
  const [hostile, tame] = [HOSTILE, 'TAME'].map((suffix) => rendered(fullReport((name) => name + suffix)));
  expect(tagsOf(hostile)).toEqual(tagsOf(tame));
  expect(unescaped(hostile)).toContain(`<td>Artist 50${HOSTILE}</td>`);
});

test('in Markdown, any text comes back as it was', () => {
  const piece = fc.constantFrom(...'\\`*_~|#$<>&;[]()!:-+=.1ax ', '&amp;', '[x] ', '1. ');
  const text = fc
    .array(piece, { minLength: 1 })
    .map((pieces) => pieces.join('').trim())
    .filter(Boolean);
  const property = fc.property(text, (message) => {
    const html = rendered(reportWith({ warnings: [{ code: 'any', message }] }));
    expect(unescaped(/Worth knowing<\/h2>\n<ul>\n<li>([^<]*)<\/li>/.exec(html)?.[1] ?? html)).toBe(message);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('CSV quotes, keeps formulas as text, and gives numbers in full', () => {
  const figure = { value: -0.123456789, text: '-0.1235', spread: { text: '', parts: { low: -1, high: 2 } } };
  const rows = [
    ['a,"b"\nc', figure],
    ['=1+1', null],
    ['-2', null],
    [' @x', null],
  ];
  expect(csvOf({ columns: ['+name', 'gap'], rows }).split('\r\n')).toEqual([
    "'+name,gap,gap low,gap high",
    '"a,""b""\nc",-0.123456789,-1,2',
    "'=1+1,,,",
    "'-2,,,",
    "' @x,,,",
    '',
  ]);
});

function plotsOf(result) {
  const blocks = describeReport(reportWith({ results: { result } })).sections[0].blocks;
  return Object.fromEntries(blocks.flatMap((block) => block.figures ?? []).map(({ title, plot }) => [title, plot]));
}

test('a heat map’s cell is the best of its trials, and the frontier is what no faster trial beats', () => {
  const plots = plotsOf(search());
  const cells = plots['ndcg@10 by rank and reg'].cells;
  expect(cells).toHaveLength(9);
  expect(cells.find(({ merit }) => merit === 1)).toMatchObject({ x: '32', y: '0.1', text: '0.2020' });
  expect(cells.find(({ merit }) => merit === 0)).toMatchObject({ x: '8', y: '1', text: '0.1650' });
  const frontier = plots['Quality against time'].points.filter((point) => point.frontier);
  expect(frontier.map(({ y }) => y.toFixed(3))).toEqual(['0.202', '0.193', '0.178', '0.169']);
});

test('values drawn at random are grouped into ranges for a heat map', () => {
  const grid = search();
  const trials = grid.trials
    .slice(0, 16)
    .map((trial, index) => ({ ...trial, params: { ...trial.params, reg: (index + 1) / 3 } }));
  const { y } = plotsOf({ ...grid, trials })['ndcg@10 by rank and reg'];
  expect(y.ticks).toEqual(['0.3333–1.333', '1.667–2.667', '3–4', '4.333–5.333']);
});
