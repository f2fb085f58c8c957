/** Which of an evaluation's models won, by how much, and how sure that is. */
import { type Named, sharedCaveatText } from '../../caveats.js';
import { counted, formatEstimate, formatFigure, formatP, isErrorMetric } from '../../format.js';
import type { RegressionEvaluationResult } from '../../regression.js';
import type { Comparison, Estimate, EvaluationResult, WithCaveats } from '../../results.js';
import type { Chart, Fact, Finding } from '../blocks.js';
import { bestFirst, directionOf, explainMetric, metricTitle, whichIsBetter } from '../metrics.js';
import { chart, estimateRow, listed, percent, signed, withCaveat } from '../parts.js';

export type Contest = EvaluationResult | RegressionEvaluationResult;

interface Standing extends Estimate {
  readonly name: string;
}

type Gap = Pick<Comparison, 'difference' | 'interval' | 'p'>;

export const SIGNIFICANT = 0.05;
export const THE_MEAN = '(the mean)';

export function metricsOf({ models }: Contest): string[] {
  return Object.keys(Object.values<Contest['models'][string]>(models)[0]?.metrics ?? {});
}

export function namedModels({ models }: Contest): Named {
  return Object.entries<WithCaveats>(models);
}

export function standings({ models }: Contest, metric: string): Standing[] {
  const all = Object.entries<Contest['models'][string]>(models).flatMap(([name, { metrics }]) =>
    metrics[metric] ? [{ ...metrics[metric], name }] : [],
  );
  return bestFirst(all, metric, ({ value }) => value);
}

export function standingsChart(contest: Contest, metric: string): Chart {
  const rows = standings(contest, metric).map((model, place) => estimateRow(model.name, model, place > 0));
  const mean = contest.kind === 'regressionEvaluation' ? contest.mean.metrics[metric] : undefined;
  if (mean) rows.push(estimateRow(THE_MEAN, mean, true));
  const note = rows.some(({ low }) => low !== undefined) ? 'Lines are 95% intervals.' : 'It has no sound interval.';
  const bars = chart(`${metric} on test`, { kind: 'bars', axis: metricTitle(metric), rows }, note);
  return withCaveat(bars, sharedCaveatText(namedModels(contest)));
}

/** `a` − `b`, whichever way round the report has them. */
function gapBetween({ comparisons }: Contest, metric: string, a: string, b: string): Gap | undefined {
  const found = comparisons.find((each) => each.metric === metric && [a, b].every((n) => [each.a, each.b].includes(n)));
  if (!found || found.a === a) return found;
  return {
    p: found.p,
    difference: -found.difference,
    interval: { low: -found.interval.high, high: -found.interval.low },
  };
}

function beats(contest: Contest, metric: string, a: string, b: string): boolean {
  const gap = gapBetween(contest, metric, a, b);
  return gap !== undefined && gap.p < SIGNIFICANT && gap.difference * directionOf(metric) > 0;
}

export function hasWinner(contest: Contest): boolean {
  const [metric = ''] = metricsOf(contest);
  const [first, ...rivals] = standings(contest, metric);
  return (
    first !== undefined && rivals.length > 0 && rivals.every(({ name }) => beats(contest, metric, first.name, name))
  );
}

function sampleOf(contest: Contest): string {
  return contest.kind === 'evaluation' ? counted(contest.users, 'test user') : counted(contest.rows, 'test row');
}

const AMONG = { all: '', heldOut: ', among users’ own held-out items', listed: ', among listed candidates' };

/** Ranking few candidates gives far higher figures, so no headline quotes one without saying so. */
function among(contest: Contest, metric: string): string {
  return contest.kind === 'evaluation' && !isErrorMetric(metric) ? AMONG[contest.protocol.candidates] : '';
}

function alone(contest: Contest, metric: string, only: Standing): Omit<Finding, 'chart'> {
  const mean = contest.kind === 'regressionEvaluation' ? contest.mean.metrics[metric] : undefined;
  const range = only.interval && `${formatFigure(only.interval.low)} to ${formatFigure(only.interval.high)}`;
  const baseline = mean ? ` Always predicting the mean gives ${formatEstimate(mean)}.` : '';
  return {
    headline: `${only.name} scores ${formatFigure(only.value)} on ${metric}`,
    details: [`It is the only model that was tested, so there is no winner to name.${baseline}`],
    facts: [
      { label: metric, value: formatFigure(only.value), note: `on ${sampleOf(contest)}` },
      ...(range ? [{ label: '95% interval', value: range }] : []),
    ],
    next: [`Add ${mean ? 'a second model' : 'a baseline such as popularity()'} to the evaluation, to compare with.`],
  };
}

function certainty(gap: Gap | undefined, rival: string, clear: boolean): { fact: Fact; detail: string } {
  if (!gap) {
    const detail = 'This metric has no sound interval, so nothing says whether the difference is more than chance.';
    return { fact: { label: 'How sure', value: 'Untested', note: 'no interval' }, detail };
  }
  const { low, high } = gap.interval;
  const range = `The difference from ${rival} lies between ${signed(low)} and ${signed(high)} (95% interval)`;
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

/** The first metric that the evaluation lists decides. A win must hold against every rival. */
export function contestFinding(contest: Contest): Finding | undefined {
  const [metric = '', ...others] = metricsOf(contest);
  const [first, ...rivals] = standings(contest, metric);
  const [second] = rivals;
  if (!first) return undefined;
  const shared = (finding: Finding, quoted: readonly string[] = []): Finding => ({
    ...finding,
    quoted: namedModels(contest).filter(([name]) => name === first.name || quoted.includes(name)),
    headline: finding.headline + among(contest, metric),
    params: contest.models[first.name]?.params,
    chart: { ...standingsChart(contest, metric), note: explainMetric(metric) },
  });
  if (!second) return shared(alone(contest, metric, first));

  const close = rivals.filter(({ name }) => !beats(contest, metric, first.name, name)).map(({ name }) => name);
  const clear = close.length === 0;
  // A win is only as sure as its weakest comparison.
  const pOf = ({ name }: Standing): number => gapBetween(contest, metric, first.name, name)?.p ?? 1;
  const closest = close[0] ?? rivals.reduce((weakest, rival) => (pOf(rival) > pOf(weakest) ? rival : weakest)).name;
  const gap = gapBetween(contest, metric, first.name, closest);
  const lead = first.value - second.value;
  const margin = second.value === 0 ? formatFigure(Math.abs(lead)) : percent(Math.abs(lead / second.value));
  const { fact, detail } = certainty(gap, closest, clear);
  const upsets = others.flatMap((other) => {
    const better = rivals.filter(({ name }) => beats(contest, other, name, first.name)).map(({ name }) => name);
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
  return shared(
    {
      headline,
      details: [[`On ${sampleOf(contest)}, ${scores}; ${whichIsBetter(metric)}.`, detail, ...upsets].join(' ')],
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
        ...(upsets.length > 0 ? ['Decide which metric matters most: they disagree.'] : []),
      ],
    },
    [second.name, closest, ...close],
  );
}
