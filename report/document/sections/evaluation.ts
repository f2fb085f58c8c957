import { caveatText, isInDoubt, pairCaveatText, sharedCaveatText } from '../../caveats.js';
import { counted, describeProtocol, formatEstimate, formatP, formatParams } from '../../format.js';
import type { RegressionEvaluationResult } from '../../regression.js';
import type { Estimate, EvaluatedModel, EvaluationResult, ScoredTrial } from '../../results.js';
import type { Block, Cell, Chart, Table } from '../blocks.js';
import { bestFirst, directionOf, explainMetric, metricTitle } from '../metrics.js';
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
  withCaveat,
} from '../parts.js';
import {
  type Contest,
  hasWinner,
  metricsOf,
  namedModels,
  SIGNIFICANT,
  standingsChart,
  THE_MEAN,
} from '../summary/contest.js';
import { lossBlocks } from './losses.js';

function leaderFirst<Model extends ScoredTrial>(contest: Contest, models: Record<string, Model>): [string, Model][] {
  const [metric = ''] = metricsOf(contest);
  return bestFirst(Object.entries(models), metric, ([, { metrics }]) => metrics[metric]?.value ?? 0);
}

function comparisonTables({ comparisons, kind, models }: Contest): Table[] {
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

function sideBySide(contest: Contest, note: string, baselines: Cell[][] = []): Block[] {
  const metrics = metricsOf(contest);
  const models = leaderFirst<ScoredTrial>(contest, contest.models);
  const rows = models.map(([name, model]) => [
    name,
    ...metrics.map((metric) => estimate(model.metrics[metric])),
    seconds(model.seconds.fit),
    seconds(model.seconds.score),
  ]);
  const best = hasWinner(contest) && !isInDoubt(models[0]?.[1] ?? {}) ? 0 : undefined;
  const setups = models.map(([name, model]) => [
    name,
    formatParams(model.params),
    model.engine,
    model.engineReason,
    model.threads === undefined ? null : count(model.threads),
  ]);
  return [
    ...gallery(metrics.map((metric) => ({ ...standingsChart(contest, metric), note: explainMetric(metric) }))),
    table('On test, with 95% intervals', ['model', ...metrics, 'fit time', 'score time'], [...rows, ...baselines], {
      note,
      best,
      caveats: models.map(([, model]) => caveatText(model)),
    }),
    ...comparisonTables(contest),
    table('Settings of the models', ['model', 'parameters', 'engine', 'why that engine', 'threads'], setups, {
      folded: true,
    }),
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
    const models = leaderFirst(evaluation, evaluation.models).map(([name, model]) => ({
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
    const rows = all.map((group) => [
      group.name,
      group.label,
      count(group.users),
      ...shown.map((each) => estimate(group.metrics[each])),
    ]);
    return {
      chart: chart(`${metric} by ${by}`, {
        kind: 'lines',
        x,
        y: { title: metricTitle(metric), scale: 'linear' },
        series,
      }),
      table: table(`By ${by}`, ['model', 'group', 'users', ...shown], rows, {
        folded: true,
        caveats: all.map(({ name }) => caveatText(evaluation.models[name] ?? {})),
      }),
    };
  });
  return [
    ...gallery(
      made.map((each) => each.chart),
      sharedCaveatText(namedModels(evaluation)),
    ),
    ...made.map((each) => each.table),
  ];
}

export function evaluationBlocks(evaluation: EvaluationResult): Block[] {
  return [
    ...sideBySide(evaluation, sentence(describeProtocol(evaluation.protocol, metricsOf(evaluation)))),
    ...breakdowns(evaluation),
    ...lossBlocks(Object.entries(evaluation.models)),
  ];
}

export function regressionBlocks(evaluation: RegressionEvaluationResult): Block[] {
  const { target, rows, mean, models } = evaluation;
  const baseline = [THE_MEAN, ...metricsOf(evaluation).map((metric) => estimate(mean.metrics[metric])), null, null];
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
  return [
    ...sideBySide(evaluation, `Predicting ${target} in ${counted(rows, 'test row')}.`, [baseline]),
    ...gallery(charts),
    table('Feature importance', ['model', 'column', axis], rises, {
      folded: true,
      caveats: importances.flatMap(({ features, caveat }) => features.map(() => caveat)),
    }),
  ];
}
