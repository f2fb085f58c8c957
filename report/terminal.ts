/** A report as plain text. */
import {
  counted,
  describeProtocol,
  formatCount,
  formatEstimate,
  formatFigure,
  formatInterval,
  formatP,
  formatSeconds,
} from './format.js';
import { indexLines } from './index-lines.js';
import type { AnyResult, Estimates, EvaluationResult, SearchResult } from './results.js';
import { printable, textTable } from './text-table.js';
import type { Report } from './types.js';

const METRICS_ACROSS = 3;

function estimates(metrics: Estimates<string>): string[] {
  return Object.values(metrics).map(formatEstimate);
}

function searchLines({ varied, trials, best, select, folds, protocol }: SearchResult): string[] {
  const rows = trials.map((trial, index) => [
    index === best.trial ? '*' : '',
    ...varied.map((name) => String(trial.params[name])),
    ...(trial.status === 'failed'
      ? [`failed: ${trial.error.code}`]
      : [...estimates(trial.metrics), formatSeconds(trial.seconds.fit), trial.engine]),
  ]);
  const where = folds === null ? 'on validation' : `over ${folds} folds`;
  return [
    `${counted(trials.length, 'trial')} ${where}; * is the best by ${select}`,
    ...textTable([['', ...varied, ...Object.keys(best.metrics), 'fit', 'engine'], ...rows]),
    describeProtocol(protocol),
  ];
}

function evaluationLines({ models, comparisons, protocol }: EvaluationResult): string[] {
  const metrics = Object.keys(Object.values(models)[0]?.metrics ?? {});
  const header = ['model', ...metrics];
  const rows = Object.entries(models).map(([name, model]) => [name, ...estimates(model.metrics)]);
  const table =
    metrics.length <= METRICS_ACROSS
      ? [header, ...rows]
      : header.map((title, column) => [column === 0 ? 'metric' : title, ...rows.map((row) => row[column] ?? '')]);
  const gaps = comparisons
    .filter(({ metric }) => metrics.length <= METRICS_ACROSS || metric === comparisons[0]?.metric)
    .map(({ a, b, metric, difference, interval, p }) => [
      `${a} − ${b}`,
      metric,
      `${difference > 0 ? '+' : ''}${formatFigure(difference)} ${formatInterval(interval)}`,
      formatP(p),
    ]);
  return ['on test, with 95% intervals', ...textTable(table), ...textTable(gaps), describeProtocol(protocol)];
}

/** The first line follows the result's name. */
function resultLines(result: AnyResult): string[] {
  switch (result.kind) {
    case 'search':
      return searchLines(result);
    case 'evaluation':
      return evaluationLines(result);
    case 'model':
      return [`a model of ${counted(result.users, 'user')} and ${counted(result.items, 'item')}`, result.path];
    case 'indexes':
      return indexLines(result);
    case 'table':
    case 'export':
      return [counted(result.rows, 'row'), result.path];
  }
}

export function terminalReport(report: Report): string {
  const sections = Object.entries(report.results).map(([name, result]) => {
    const [title = '', ...lines] = resultLines(result);
    return [`${name}: ${title}`, ...lines.map((line) => `  ${line}`)];
  });
  if (report.warnings.length > 0) {
    sections.push(['Worth knowing', ...report.warnings.map(({ stage, message }) => `  - ${stage}: ${message}`)]);
  }
  return sections.map((lines) => `${lines.map(printable).join('\n')}\n`).join('\n');
}

export function stageSummary({ stages }: Report): string {
  const count = (status: string): number => stages.filter((stage) => stage.status === status).length;
  return `${counted(count('ran'), 'stage')} ran, ${formatCount(count('reused'))} reused`;
}
