import { caveatText, isInDoubt, pairCaveatText, sharedCaveatText, withCaveatText } from '../../caveats.js';
import type { Block, Chart, Table } from '../../document/blocks.js';
import { lossBlocks } from '../../document/losses.js';
import { bestFirst, directionOf, explainMetric, metricTitle } from '../../document/metrics.js';
import {
  chart,
  count,
  estimate,
  estimateRow,
  gallery,
  seconds,
  sentence,
  signed,
  table,
  text,
  withCaveat,
  without,
} from '../../document/parts.js';
import { counted, describeProtocol, formatEstimate, formatFigure, formatP, formatParams } from '../../format.js';
import type { Estimate, ScoredTrial } from '../../results.js';
import { hasWinner, metricChart, metricsOf, namedModels, SIGNIFICANT, THE_MEAN } from './finding.js';
import type { AnyEvaluation, EvaluatedModel, EvaluationResult, RegressionEvaluationResult } from './types.js';

/** With more metrics than this, the terminal gives each a row. */
const METRICS_ACROSS = 3;

function modelsBestFirst<Model extends ScoredTrial>(
  evaluation: AnyEvaluation,
  models: Record<string, Model>,
): [string, Model][] {
  const [metric = ''] = metricsOf(evaluation);
  return bestFirst(Object.entries(models), metric, ([, { metrics }]) => metrics[metric]?.value ?? 0);
}

function comparisonTables({ comparisons, kind, models }: AnyEvaluation): Table[] {
  const rows = comparisons.map(({ a, b, metric, difference, interval, p }) => {
    const gap = estimate({ value: difference, interval });
    const better = p >= SIGNIFICANT ? 'too close to call' : difference * directionOf(metric) > 0 ? a : b;
    return [`${a} − ${b}`, metric, gap && { ...gap, text: signed(difference) }, { value: p, text: formatP(p) }, better];
  });
  const note = `Paired by ${kind === 'evaluation' ? 'user' : 'row'}, with Holm’s correction of p for all these comparisons. Intervals cover the choice of test data, not of seeds.`;
  const caveats = comparisons.map(({ a, b }) => pairCaveatText(models, a, b));
  return rows.length > 0
    ? [table('Differences', ['models', 'metric', 'difference', 'p', 'better'], rows, { note, caveats })]
    : [];
}

function describeTestRows(evaluation: AnyEvaluation): string {
  return evaluation.kind === 'evaluation'
    ? sentence(describeProtocol(evaluation.protocol, metricsOf(evaluation)))
    : `Predicting ${evaluation.target} in ${counted(evaluation.rows, 'test row')}.`;
}

function scoresTable(evaluation: AnyEvaluation, models: readonly [string, ScoredTrial][]): Table {
  const metrics = metricsOf(evaluation);
  const scores = (scored: Pick<ScoredTrial, 'metrics'>) => metrics.map((metric) => estimate(scored.metrics[metric]));
  const rows = [
    ...models.map(([name, model]) => [
      name,
      ...scores(model),
      seconds(model.seconds.fit),
      seconds(model.seconds.score),
    ]),
    ...(evaluation.kind === 'evaluation' ? [] : [[THE_MEAN, ...scores(evaluation.mean), null, null]]),
  ];
  const caveats = models.map(([, model]) => caveatText(model));
  return table('On test, with 95% intervals', ['model', ...metrics, 'fit time', 'score time'], rows, { caveats });
}

function sideBySide(evaluation: AnyEvaluation): Block[] {
  const models = modelsBestFirst<ScoredTrial>(evaluation, evaluation.models);
  const best = hasWinner(evaluation) && !isInDoubt(models[0]?.[1] ?? {}) ? 0 : undefined;
  const setups = models.map(([name, model]) => [
    name,
    formatParams(model.params),
    model.engine,
    model.engineReason,
    model.threads === undefined ? null : count(model.threads),
  ]);
  const columns = ['model', 'parameters', 'engine', 'why that engine', 'threads'];
  return [
    ...gallery(
      metricsOf(evaluation).map((metric) => ({ ...metricChart(evaluation, metric), note: explainMetric(metric) })),
    ),
    { ...scoresTable(evaluation, models), note: describeTestRows(evaluation), best },
    ...comparisonTables(evaluation),
    table('Settings of the models', columns, setups, { folded: true }),
  ];
}

interface Group {
  readonly label: string;
  readonly users: number;
  readonly metrics: Partial<Record<string, Estimate>>;
}

const BREAKDOWNS: Record<string, { axis: string; groupsOf: (model: EvaluatedModel) => Group[] }> = {
  'user activity': {
    axis: 'the user’s training items',
    groupsOf: ({ byUserActivity }) =>
      byUserActivity.map(({ minItems: least, maxItems: most, ...group }) => ({
        ...group,
        label: most === null ? `${least}+` : most === least ? `${least}` : `${least}–${most}`,
      })),
  },
  'item popularity': {
    axis: 'held-out items, most popular first',
    groupsOf: ({ byItemPopularity }) => byItemPopularity.map((group) => ({ ...group, label: group.group })),
  },
};

function breakdowns(evaluation: EvaluationResult): Block[] {
  const metrics = metricsOf(evaluation);
  const made = Object.entries(BREAKDOWNS).flatMap(([by, { axis, groupsOf }]) => {
    const models = modelsBestFirst(evaluation, evaluation.models).map(([name, model]) => ({
      name,
      groups: groupsOf(model),
    }));
    const all = models.flatMap(({ name, groups }) => groups.map((group) => ({ name, ...group })));
    const shown = metrics.filter((metric) => all.some((group) => group.metrics[metric]));
    const [metric] = shown;
    if (metric === undefined || all.length === models.length) return [];
    const series = models.map(({ name, groups }) => ({
      name,
      points: groups.flatMap(({ label, users, metrics: { [metric]: found } }) => {
        const tip = found && `${name}, ${label}\n${metric} ${formatEstimate(found)}\n${counted(users, 'user')}`;
        return found && tip ? [{ x: label, y: found.value, ...found.interval, tip }] : [];
      }),
    }));
    const x = { title: axis, scale: 'category', ticks: [...new Set(all.map(({ label }) => label))] } as const;
    const y = { title: metricTitle(metric), scale: 'linear' } as const;
    const rows = all.map((group) => [
      group.name,
      group.label,
      count(group.users),
      ...shown.map((each) => estimate(group.metrics[each])),
    ]);
    return {
      chart: chart(`${metric} by ${by}`, { kind: 'lines', x, y, series }),
      table: table(`By ${by}`, ['model', 'group', 'users', ...shown], rows, {
        folded: true,
        caveats: all.map(({ name }) => caveatText(evaluation.models[name] ?? {})),
      }),
    };
  });
  const charts = made.map((each) => each.chart);
  return [...gallery(charts, sharedCaveatText(namedModels(evaluation))), ...made.map((each) => each.table)];
}

export function evaluationBlocks(evaluation: EvaluationResult): Block[] {
  return [...sideBySide(evaluation), ...breakdowns(evaluation), ...lossBlocks(namedModels(evaluation))];
}

/** A chart for each model, and one table for all. */
function importanceOf({ models }: RegressionEvaluationResult): { charts: Chart[]; table: Table } {
  const importances = Object.entries(models).map(([name, { importance, targetEncoded, caveats }]) => ({
    name,
    caveat: caveatText({ caveats }),
    features: Object.entries(importance)
      .sort(([, a], [, b]) => b.value - a.value)
      .map(([column, rise]) => ({
        label: targetEncoded.includes(column) ? `${column} (target-encoded)` : column,
        rise,
      })),
  }));
  const axis = 'rise in mse when shuffled';
  const charts = importances.map(({ name, features, caveat }): Chart => {
    const plot = { kind: 'bars', axis, rows: features.map(({ label, rise }) => estimateRow(label, rise)) } as const;
    const note = 'The more it rises, the more the model leans on that column.';
    return withCaveat(chart(`Feature importance in ${name}`, plot, note), caveat);
  });
  const rises = importances.flatMap(({ name, features }) =>
    features.map(({ label, rise }) => [name, label, estimate(rise)]),
  );
  const caveats = importances.flatMap(({ features, caveat }) => features.map(() => caveat));
  return { charts, table: table('Feature importance', ['model', 'column', axis], rises, { folded: true, caveats }) };
}

export function regressionBlocks(evaluation: RegressionEvaluationResult): Block[] {
  const { charts, table } = importanceOf(evaluation);
  return [...sideBySide(evaluation), ...gallery(charts), table];
}

function transposed({ columns, rows, ...rest }: Table): Table {
  const [header = [], ...body] = columns.map((title, column) => [title, ...rows.map((row) => row[column] ?? null)]);
  return { ...rest, columns: ['metric', ...header.slice(1).filter((name) => typeof name === 'string')], rows: body };
}

function lossText([name, model]: [string, ScoredTrial]): Block[] {
  const { epochs = [] } = model;
  const [first, last] = [epochs.at(0), epochs.at(-1)];
  if (!first || !last) return [];
  const losses = `${formatFigure(first.loss)} after the first epoch, ${formatFigure(last.loss)} after ${epochs.length}`;
  return [text(withCaveatText(`${name}: loss ${losses}, at a step size of ${formatFigure(last.learningRate)}`, model))];
}

export function evaluationInTerminal(evaluation: AnyEvaluation): [string, ...Block[]] {
  const isWide = metricsOf(evaluation).length > METRICS_ACROSS;
  const scores = scoresTable(evaluation, namedModels(evaluation));
  const comparisons = evaluation.comparisons.filter(
    ({ metric }) => !isWide || metric === evaluation.comparisons[0]?.metric,
  );
  return [
    'on test, with 95% intervals',
    isWide ? transposed(scores) : scores,
    ...comparisonTables({ ...evaluation, comparisons }).map((whole) => ({
      ...without(whole, 'better'),
      note: undefined,
    })),
    ...(evaluation.kind === 'evaluation'
      ? namedModels(evaluation).flatMap(lossText)
      : [importanceOf(evaluation).table]),
    text(describeTestRows(evaluation)),
  ];
}
