/** A caveat stands beside each figure that it touches, in every view, and beside no other. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { runsOf } from '../../cli/mlflow/runs.js';
import { compareReports } from '../../report/compare/compare.js';
import { terminalComparison } from '../../report/compare/terminal.js';
import { describeReport } from '../../report/document/document.js';
import { reportSchema } from '../../report/schema.js';
import { terminalReport } from '../../report/terminal.js';
import { csvOf } from '../../report/views/csv.js';
import { markdownReport } from '../../report/views/markdown.js';
import { folderWith, recloom } from '../support/cli.js';
import { LEAK, leakIn, leakingReport } from './support/caveats.js';
import { fullReport, reportWith } from './support/reports.js';
import { about, clearWin, evaluation, model, protocol, search } from './support/results.js';

const LABEL = '412 held-out rows in fit';

const findingOf = (results, warnings = []) => describeReport(reportWith({ results, warnings })).finding;
const figuresOf = ({ blocks }) => blocks.flatMap((block) => block.figures ?? block).filter(({ title }) => title);
const linesWith = (text, part) => text.split('\n').filter((line) => line.includes(part));
const texts = (report) => [terminalReport(report), markdownReport(describeReport(report))];

describe('a leak', () => {
  const report = reportSchema.parse(leakingReport());
  const sections = describeReport(report).sections.filter(({ title }) => !/^(Stages|Repeat)/.test(title));

  test('is told in full in each section, on every chart, and in every saved table of figures', () => {
    expect(sections).toHaveLength(6);
    for (const { blocks } of sections)
      expect(blocks).toContainEqual({ kind: 'caveat', text: expect.stringContaining(LEAK.message) });
    const figures = sections.flatMap(figuresOf).filter(({ title }) => !title.startsWith('Settings'));
    const unmarked = figures.filter((each) => !(each.kind === 'chart' ? each.caveat : csvOf(each))?.includes(LABEL));
    expect(figures.length).toBeGreaterThan(30);
    expect(unmarked.map(({ title }) => title)).toEqual([]);
  });

  test('marks the rows that it touches, and no others', () => {
    for (const text of texts(report)) {
      const marked = (part) => linesWith(text, part).map((line) => line.includes(LABEL));
      expect(marked('0.2000 [0.1900, 0.2100]')).toContain(true);
      expect(linesWith(text, '0.3000 [0.2850, 0.3150]')[0]).toMatch(/^\W*popular(?!.*held-out)/);
      expect(marked('popular − als')).toEqual([true, true]);
      const trials = linesWith(text, 'native');
      const prepared = (way) => trials.filter((line) => line.includes(` ${way} `) && !line.includes('failed'));
      expect(prepared('log').map((line) => line.includes(LABEL))).toEqual(Array(9).fill(true));
      expect(prepared('raw').map((line) => line.includes(LABEL))).toEqual(Array(9).fill(false));
    }
  });

  test.each(Object.keys(report.results))('is in the terminal beside %s', (name) => {
    expect(terminalReport(reportWith({ results: { [name]: report.results[name] } }))).toContain(LABEL);
  });

  test('has a row of its own where the terminal turns a table on its side', () => {
    const metrics = { a: 1, b: 1, c: 1, d: 1 };
    const wide = leakIn(evaluation({ clean: metrics, leaky: metrics }, []), 'leaky');
    const text = terminalReport(reportWith({ results: { wide } }));
    expect(linesWith(text, 'caveats')[0].indexOf(LABEL)).toBe(linesWith(text, 'metric')[0].indexOf('leaky'));
  });

  test.each(['als', 'popular'])('in %s puts the headline in doubt, and names no winner', (name) => {
    const { headline, facts, chart } = findingOf({ test: leakIn(clearWin(), name) });
    expect(headline).toBe(`In doubt: als beats popular by 25% on ndcg@10 (${name}: ${LABEL})`);
    expect([facts[0].label, facts[2].value, chart.caveat]).toEqual(['Ahead', 'In doubt', `${name}: ${LABEL}`]);
  });

  test('that an early release only warned of puts the headline in doubt too', () => {
    const warning = { code: 'test-rows-in-search', stage: 'test', message: 'The search saw test rows.' };
    expect(findingOf({ test: clearWin() }, [warning]).headline).toMatch(/^In doubt: als beats/);
  });

  test('is beside a figure that differs between runs, with the run that has it', () => {
    const [a, b] = [clearWin(), leakIn(clearWin(), 'als')].map((test) => reportWith({ results: { test } }));
    for (const each of Object.values(b.results.test.models)) each.metrics['ndcg@10'] = about(0.773);
    const differences = compareReports(a, b);
    expect(differences.map(({ caveats }) => caveats)).toEqual([undefined, { a: [], b: [LEAK] }]);
    expect(linesWith(terminalComparison(a, b, differences), LABEL)).toEqual([
      expect.stringMatching(/als \/ ndcg@10 +0.2000 → 0.7730 +\+0.5730 +\(B: 412/),
    ]);
  });

  test('is in the names and tags of MLflow’s runs', () => {
    const { parent, children } = runsOf(reportWith({ results: { test: leakIn(clearWin(), 'als') } }));
    const value = `held-out-rows-in-fit: ${LEAK.message}`;
    expect(children.map(({ name }) => name)).toEqual(['test: popular', `test: als (${LABEL})`]);
    expect(children.map(({ tags }) => tags.find(({ key }) => key === 'recloom.caveats')?.value)).toEqual([
      undefined,
      value,
    ]);
    expect(parent.tags).toContainEqual({ key: 'recloom.caveats/test/als', value });
  });
});

test('a winner beside failed trials is partial wherever it is used, though the report does not say so', () => {
  const grid = search();
  const test = clearWin();
  test.models.als.params = grid.best.params;
  const results = { grid, test, tuned: { ...model(), params: grid.best.params }, other: model() };
  expect(findingOf(results).headline).toBe('als beats popular by 25% on ndcg@10 (als: partial search)');
  const marked = linesWith(terminalReport(reportWith({ results })), 'partial search');
  expect(marked.map((line) => line.trim().split(' ')[0])).toEqual(['*', 'als', 'popular', 'popular', 'tuned:']);

  grid.trials.pop();
  for (const text of texts(reportWith({ results }))) expect(text).not.toMatch(/partial|caveat/i);
});

test('runs shows the caveats of each run’s figure', async () => {
  const root = folderWith();
  [{ test: clearWin() }, { test: leakIn(clearWin()) }, { search: search() }].forEach((results, index) => {
    const run = `20260114-09300${index}-4f2a9c`;
    mkdirSync(join(root, 'runs', run), { recursive: true });
    const report = reportWith({ run, results, started: `2026-01-14T09:30:0${index}Z` });
    writeFileSync(join(root, 'runs', run, 'report.json'), JSON.stringify(report));
  });
  const { stdout } = await recloom(['runs', '--root', root]);
  expect(linesWith(stdout, 'ndcg@10').map((line) => line.split('ndcg@10 ')[1])).toEqual([
    '0.2020 (partial search)',
    `0.1600 (${LABEL})`,
    '0.1600',
  ]);
});

test('pairs that are not relevant for their value are counted', () => {
  const test = { ...clearWin(), protocol: { ...protocol, nonPositivePairs: 1500 } };
  for (const text of texts(reportWith({ results: { test } })))
    expect(text).toContain('1,500 pairs with a value of 0 or less not counted as relevant');
});

test('a reused stage is credited to the versions that made it', () => {
  const report = { ...fullReport(), versions: { numpy: '2.3' } };
  const madeWith = (...all) => ({
    ...report,
    stages: all.map((numpy, index) => ({
      ...report.stages[index],
      ...{ status: 'reused', path: 'stored', versions: numpy && { numpy } },
    })),
  });
  const mixed = madeWith('1.26', undefined, '2.3', '2.3');
  const repeat = describeReport(mixed).sections.at(-1);
  expect(figuresOf(repeat).at(-1).rows).toEqual([
    ['plays', 'numpy 1.26'],
    ['split', 'not recorded'],
    ['search, test', 'numpy 2.3'],
  ]);
  const warns = (each) => markdownReport(describeReport(each)).includes('a fresh run may give other figures');
  expect([madeWith('1.26'), madeWith(undefined), madeWith('2.3')].map(warns)).toEqual([true, true, false]);
  expect(compareReports(mixed, madeWith('2.3', '2.3', '2.3', '2.3'))).toEqual([
    { path: ['stages', 'plays', 'versions', 'numpy'], change: 'changed', a: '1.26', b: '2.3' },
  ]);
  const { tags } = runsOf(mixed).parent;
  expect(tags).toContainEqual({ key: 'recloom.stageVersions', value: 'plays: numpy 1.26\nsplit: not recorded' });
});

test('a result of a later kind is named, and the rest are shown, whatever fields it has', () => {
  const withLater = (best) => {
    const later = { kind: 'blend', trials: 3, models: null, comparisons: 1, best };
    return reportSchema.parse(reportWith({ results: { later, test: clearWin() } }));
  };
  const report = withLater(1);
  for (const text of texts(report)) expect(text).toMatch(/later: .* cannot show a result of the kind 'blend'/);
  expect(describeReport(report).finding.headline).toBe('als beats popular by 25% on ndcg@10');
  expect(runsOf(report).children).toHaveLength(2);
  expect(compareReports(report, withLater(1))).toEqual([]);
  expect(compareReports(report, withLater(2))).toEqual([{ path: ['results', 'later', 'details'], change: 'changed' }]);
});
