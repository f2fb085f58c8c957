/** A report as plain text. */
import { analysisLines } from './analysis/lines.js';
import { caveatText, pairCaveatText, trialCaveats, withCaveatColumn } from './caveats.js';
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
import type { RegressionEvaluationResult, RegressionSearchResult } from './regression.js';
import type {
  AnyResult,
  Comparison,
  Epoch,
  Estimates,
  EvaluationResult,
  SearchResult,
  WithCaveats,
} from './results.js';
import { asShown } from './shown.js';
import { printable, textTable } from './text-table.js';
import type { Report } from './types.js';

const METRICS_ACROSS = 3;

function estimates(metrics: Estimates<string>): string[] {
  return Object.values(metrics).map(formatEstimate);
}

function lossLines(name: string, { epochs }: { readonly epochs?: readonly Epoch[] }): string[] {
  const [first, last] = [epochs?.at(0), epochs?.at(-1)];
  if (!epochs || !first || !last) return [];
  const course = `${formatFigure(first.loss)} after the first epoch, ${formatFigure(last.loss)} after ${epochs.length}`;
  return [`${name}: loss ${course}, at a step size of ${formatFigure(last.learningRate)}`];
}

function trialLines(search: SearchResult | RegressionSearchResult, where: string): string[] {
  const { varied, trials, best, select } = search;
  const caveats = trials.map((_, index) => caveatText(trialCaveats(search, index)));
  const rows = trials.map((trial, index) => [
    index === best.trial ? '*' : '',
    ...varied.map((name) => String(trial.params[name])),
    ...(trial.status === 'failed'
      ? [`failed: ${trial.error.code}`]
      : [...estimates(trial.metrics), formatSeconds(trial.seconds.fit), trial.engine]),
  ]);
  return [
    `${counted(trials.length, 'trial')} ${where}; * is the best by ${select}`,
    ...textTable(withCaveatColumn([['', ...varied, ...Object.keys(best.metrics), 'fit', 'engine'], ...rows], caveats)),
  ];
}

function searchLines(search: SearchResult): string[] {
  const where = search.folds === null ? 'on validation' : `over ${search.folds} folds`;
  return [...trialLines(search, where), describeProtocol(search.protocol, Object.keys(search.best.metrics))];
}

function regressionSearchLines(search: RegressionSearchResult): string[] {
  const { target, rows, mean } = search;
  const errors = Object.entries(mean.metrics).map(([name, estimate]) => `${name} ${formatEstimate(estimate)}`);
  return [
    ...trialLines(search, 'on validation'),
    `${target} in ${counted(rows, 'row')}; predicting the mean gives ${errors.join(', ')}`,
  ];
}

function gapRow(
  { a, b, metric, difference, interval, p }: Comparison,
  models: Readonly<Record<string, WithCaveats>>,
): string[] {
  const gap = `${difference > 0 ? '+' : ''}${formatFigure(difference)} ${formatInterval(interval)}`;
  return [`${a} − ${b}`, metric, gap, formatP(p), pairCaveatText(models, a, b)];
}

function regressionEvaluationLines({ target, rows, mean, models, comparisons }: RegressionEvaluationResult): string[] {
  const named = Object.entries(models);
  const header = ['model', ...Object.keys(mean.metrics), 'fit', 'score'];
  const errors = named.map(([name, { metrics, seconds }]) => [
    name,
    ...estimates(metrics),
    formatSeconds(seconds.fit),
    formatSeconds(seconds.score),
  ]);
  const importances = named.flatMap(([name, { importance, targetEncoded }]) =>
    Object.entries(importance)
      .sort(([, a], [, b]) => b.value - a.value)
      .map(([column, rise]) => [
        name,
        targetEncoded.includes(column) ? `${column} (target-encoded)` : column,
        formatEstimate(rise),
      ]),
  );
  return [
    `${target} in ${counted(rows, 'test row')}, with 95% intervals`,
    ...textTable([
      ...withCaveatColumn([header, ...errors], Object.values(models).map(caveatText)),
      ['(the mean)', ...estimates(mean.metrics)],
    ]),
    ...textTable(comparisons.map((comparison) => gapRow(comparison, models))),
    ...textTable(
      withCaveatColumn(
        [['model', 'column', 'rise in mse when shuffled'], ...importances],
        importances.map(([name = '']) => caveatText(models[name] ?? {})),
      ),
    ),
  ];
}

function evaluationLines({ models, comparisons, protocol }: EvaluationResult): string[] {
  const metrics = Object.keys(Object.values(models)[0]?.metrics ?? {});
  const figures = Object.entries(models).map(([name, model]) => [
    name,
    ...estimates(model.metrics),
    formatSeconds(model.seconds.fit),
  ]);
  const [header = [], ...rows] = withCaveatColumn(
    [['model', ...metrics, 'fit'], ...figures],
    Object.values(models).map(caveatText),
  );
  const table =
    metrics.length <= METRICS_ACROSS
      ? [header, ...rows]
      : header.map((title, column) => [column === 0 ? 'metric' : title, ...rows.map((row) => row[column] ?? '')]);
  const gaps = comparisons
    .filter(({ metric }) => metrics.length <= METRICS_ACROSS || metric === comparisons[0]?.metric)
    .map((comparison) => gapRow(comparison, models));
  const losses = Object.entries(models).flatMap(([name, model]) => lossLines(name, model));
  return [
    'on test, with 95% intervals',
    ...textTable(table),
    ...textTable(gaps),
    ...losses,
    describeProtocol(protocol, metrics),
  ];
}

/** The first line follows the result's name. */
function resultLines(result: AnyResult): string[] {
  switch (result.kind) {
    case 'search':
      return searchLines(result);
    case 'evaluation':
      return evaluationLines(result);
    case 'regressionSearch':
      return regressionSearchLines(result);
    case 'regressionEvaluation':
      return regressionEvaluationLines(result);
    case 'model':
      return [`a model of ${counted(result.users, 'user')} and ${counted(result.items, 'item')}`, result.path];
    case 'indexes':
      return indexLines(result);
    case 'profile':
    case 'graph':
    case 'embedding':
    case 'scaling':
      return analysisLines(result);
    case 'table':
    case 'export':
      return [counted(result.rows, 'row'), result.path];
  }
}

export function terminalReport(report: Report): string {
  const { results, warnings } = asShown(report);
  const sections = Object.entries(results).map(([name, result]) => {
    const [title = '', ...lines] = resultLines(result);
    const caveats = result.kind === 'model' || result.kind === 'indexes' ? caveatText(result) : '';
    return [`${name}: ${title}${caveats && ` (${caveats})`}`, ...lines.map((line) => `  ${line}`)];
  });
  if (warnings.length > 0) {
    sections.push([
      'Worth knowing',
      ...warnings.map(({ stage, message }) => `  - ${stage === undefined ? '' : `${stage}: `}${message}`),
    ]);
  }
  return sections.map((lines) => `${lines.map(printable).join('\n')}\n`).join('\n');
}

export function stageSummary({ stages }: Report): string {
  const count = (status: string): number => stages.filter((stage) => stage.status === status).length;
  return `${counted(count('ran'), 'stage')} ran, ${formatCount(count('reused'))} reused`;
}
