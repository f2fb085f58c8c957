/** Which of an evaluation's models is best, by how much, and how sure that is. */
import { sharedCaveatText } from '../../caveats.js';
import type { Chart, Fact, Finding } from '../../document/blocks.js';
import { withDoubts } from '../../document/doubts.js';
import { bestFirst, directionOf, explainMetric, metricTitle, whichIsBetter } from '../../document/metrics.js';
import { chart, estimateRow, listed, percent, signed, withCaveat } from '../../document/parts.js';
import { counted, formatEstimate, formatFigure, formatP, isErrorMetric } from '../../format.js';
import type { Estimate, ScoredTrial } from '../../results.js';
import type { AnyEvaluation, Comparison } from './types.js';

interface RankedModel extends Estimate {
  readonly name: string;
}

type PairedDifference = Pick<Comparison, 'difference' | 'interval' | 'p'>;

export const SIGNIFICANT = 0.05;
export const THE_MEAN = '(the mean)';

export function namedModels({ models }: AnyEvaluation): [name: string, ScoredTrial][] {
  return Object.entries<ScoredTrial>(models);
}

export function metricsOf(evaluation: AnyEvaluation): string[] {
  return Object.keys(namedModels(evaluation)[0]?.[1].metrics ?? {});
}

function rankedModels(evaluation: AnyEvaluation, metric: string): RankedModel[] {
  const all = namedModels(evaluation).flatMap(([name, { metrics }]) =>
    metrics[metric] ? { ...metrics[metric], name } : [],
  );
  return bestFirst(all, metric, ({ value }) => value);
}

export function metricChart(evaluation: AnyEvaluation, metric: string): Chart {
  const rows = rankedModels(evaluation, metric).map((model, place) => estimateRow(model.name, model, place > 0));
  const mean = evaluation.kind === 'regressionEvaluation' ? evaluation.mean.metrics[metric] : undefined;
  if (mean) rows.push(estimateRow(THE_MEAN, mean, true));
  const note = rows.some(({ low }) => low !== undefined) ? 'Lines are 95% intervals.' : 'It has no sound interval.';
  const bars = chart(`${metric} on test`, { kind: 'bars', axis: metricTitle(metric), rows }, note);
  return withCaveat(bars, sharedCaveatText(namedModels(evaluation)));
}

/** `a` − `b`, whichever way round the report has them. */
function differenceOf(
  { comparisons }: AnyEvaluation,
  metric: string,
  a: string,
  b: string,
): PairedDifference | undefined {
  const found = comparisons.find((each) => each.metric === metric && [a, b].every((n) => [each.a, each.b].includes(n)));
  if (!found || found.a === a) return found;
  return {
    p: found.p,
    difference: -found.difference,
    interval: { low: -found.interval.high, high: -found.interval.low },
  };
}

function beats(evaluation: AnyEvaluation, metric: string, a: string, b: string): boolean {
  const gap = differenceOf(evaluation, metric, a, b);
  return gap !== undefined && gap.p < SIGNIFICANT && gap.difference * directionOf(metric) > 0;
}

export function hasWinner(evaluation: AnyEvaluation): boolean {
  const [metric = ''] = metricsOf(evaluation);
  const [first, ...rest] = rankedModels(evaluation, metric);
  return (
    first !== undefined && rest.length > 0 && rest.every(({ name }) => beats(evaluation, metric, first.name, name))
  );
}

function sampleOf(evaluation: AnyEvaluation): string {
  return evaluation.kind === 'evaluation'
    ? counted(evaluation.users, 'test user')
    : counted(evaluation.rows, 'test row');
}

const AMONG = { all: '', heldOut: ', among users’ own held-out items', listed: ', among listed candidates' };

/** Ranking few candidates gives far higher figures, so no headline quotes one without saying so. */
function among(evaluation: AnyEvaluation, metric: string): string {
  return evaluation.kind === 'evaluation' && !isErrorMetric(metric) ? AMONG[evaluation.protocol.candidates] : '';
}

function singleModelFinding(evaluation: AnyEvaluation, metric: string, only: RankedModel): Omit<Finding, 'chart'> {
  const mean = evaluation.kind === 'regressionEvaluation' ? evaluation.mean.metrics[metric] : undefined;
  const range = only.interval && `${formatFigure(only.interval.low)} to ${formatFigure(only.interval.high)}`;
  const baseline = mean ? ` Always predicting the mean gives ${formatEstimate(mean)}.` : '';
  return {
    headline: `${only.name} scores ${formatFigure(only.value)} on ${metric}`,
    details: [`It is the only model that was tested, so there is no winner to name.${baseline}`],
    facts: [
      { label: metric, value: formatFigure(only.value), note: `on ${sampleOf(evaluation)}` },
      ...(range ? [{ label: '95% interval', value: range }] : []),
    ],
    next: [`Add ${mean ? 'a second model' : 'a baseline such as popularity()'} to the evaluation, to compare with.`],
  };
}

function certainty(gap: PairedDifference | undefined, other: string, clear: boolean): { fact: Fact; detail: string } {
  if (!gap) {
    const detail = 'This metric has no sound interval, so nothing says whether the difference is more than chance.';
    return { fact: { label: 'How sure', value: 'Untested', note: 'no interval' }, detail };
  }
  const { low, high } = gap.interval;
  const range = `The difference from ${other} lies between ${signed(low)} and ${signed(high)} (95% interval)`;
  const doubt =
    low * high > 0 ? 'but with so many comparisons made, it could still be chance' : 'so it could well be chance';
  return {
    fact: {
      label: 'How sure',
      value: !clear ? 'Not sure' : gap.p < 0.001 ? 'Very sure' : 'Fairly sure',
      note: formatP(gap.p),
    },
    detail: `${range}, ${clear ? 'so chance is an unlikely cause' : doubt}.`,
  };
}

/** The first metric that the evaluation lists decides. A win must hold against every other model. */
export function evaluationFinding(evaluation: AnyEvaluation, warnings: readonly string[]): Finding | undefined {
  const [metric = '', ...otherMetrics] = metricsOf(evaluation);
  const [first, ...rest] = rankedModels(evaluation, metric);
  const [second] = rest;
  if (!first) return undefined;
  // An early release warned of a leak without marking the model, so such a warning counts against all of them.
  const marked = namedModels(evaluation).flatMap(([, { caveats = [] }]) => caveats.map(({ code }) => code));
  const unmarked = warnings.filter((code) => !marked.includes(code));
  const complete = (finding: Finding, quoted: readonly string[] = []): Finding => {
    const context = {
      isOnTest: true,
      quoted: namedModels(evaluation).filter(([name]) => name === first.name || quoted.includes(name)),
      headline: finding.headline + among(evaluation, metric),
      params: evaluation.models[first.name]?.params,
      chart: { ...metricChart(evaluation, metric), note: explainMetric(metric) },
    };
    return withDoubts({ ...finding, ...context }, metric, unmarked);
  };
  if (!second) return complete(singleModelFinding(evaluation, metric, first));

  const close = rest.filter(({ name }) => !beats(evaluation, metric, first.name, name)).map(({ name }) => name);
  const clear = close.length === 0;
  // A win is only as sure as its weakest comparison.
  const pOf = ({ name }: RankedModel): number => differenceOf(evaluation, metric, first.name, name)?.p ?? 1;
  const closest = close[0] ?? rest.reduce((weakest, each) => (pOf(each) > pOf(weakest) ? each : weakest)).name;
  const gap = differenceOf(evaluation, metric, first.name, closest);
  const lead = first.value - second.value;
  const margin = second.value === 0 ? formatFigure(Math.abs(lead)) : percent(Math.abs(lead / second.value));
  const { fact, detail } = certainty(gap, closest, clear);
  const reversals = otherMetrics.flatMap((other) => {
    const better = rest.filter(({ name }) => beats(evaluation, other, name, first.name)).map(({ name }) => name);
    return better.length > 0 ? [`On ${other}, though, ${first.name} loses to ${listed(better)}.`] : [];
  });

  let headline = `${first.name} beats ${second.name} by ${margin} on ${metric}`;
  if (lead === 0) headline = `${first.name} and ${second.name} tie on ${metric}`;
  else if (!gap) headline = `${first.name} leads ${second.name} by ${margin} on ${metric}, untested`;
  else if (!clear) headline = `No clear winner: ${listed([first.name, ...close])} are too close to call on ${metric}`;
  const scores = `${first.name} scores ${formatFigure(first.value)} and ${second.name} ${formatFigure(second.value)}`;
  const remedy = gap
    ? `Test on more data to tell ${listed([first.name, ...close])} apart, or take whichever is cheaper to run.`
    : 'List a metric with an interval first, such as ndcg@10, to have the difference tested.';
  return complete(
    {
      headline,
      details: [[`On ${sampleOf(evaluation)}, ${scores}; ${whichIsBetter(metric)}.`, detail, ...reversals].join(' ')],
      facts: [
        {
          label: clear ? 'Winner' : lead === 0 ? 'Tied' : 'Ahead',
          value: first.name,
          note: `${metric} ${formatFigure(first.value)}`,
        },
        { label: 'By', value: margin, note: `${signed(lead)} against ${second.name}` },
        fact,
      ],
      next: [
        ...(clear ? [] : [remedy]),
        ...(reversals.length > 0 ? ['Decide which metric matters most: they disagree.'] : []),
      ],
    },
    [second.name, closest, ...close],
  );
}
