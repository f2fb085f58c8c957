import { caveatText } from '../../caveats.js';
import type { Chart } from '../../document/blocks.js';
import { metricTitle } from '../../document/metrics.js';
import { chart, chosenAxis, numberAxis, paramText, seconds } from '../../document/parts.js';
import type { Axis, ScatterPlot } from '../../document/plots.js';
import { counted, formatEstimate } from '../../format.js';
import { heatMaps } from './heat-maps.js';
import type { RankedTrial } from './trials.js';
import type { AnySearch } from './types.js';

/** More threads make a fit faster, so times are compared only among trials with the same label. */
function threadsOf({ threads, engine }: RankedTrial): string {
  return threads === undefined ? `${engine}, threads unknown` : counted(threads, 'thread');
}

function threadsNote(trials: readonly RankedTrial[]): string[] {
  const isMixed = new Set(trials.map(threadsOf)).size > 1;
  if (isMixed) return ['Times can be compared only at equal threads, so each count has its own line.'];
  const isUnknown = trials.some(({ threads, engine }) => threads === undefined && engine === 'native');
  return isUnknown ? ['The trials’ threads are not on record, and may have differed.'] : [];
}

function pointOf(trial: RankedTrial, metric: string): Omit<ScatterPlot['points'][number], 'x'> {
  const { label, score, best } = trial;
  const time = `fit in ${seconds(trial.seconds.fit).text} (${threadsOf(trial)})`;
  const tip = [label, `${metric} ${formatEstimate(score)}`, time, caveatText(trial)].filter(Boolean).join('\n');
  return { y: score.value, best, tip, ...(best && { ...score.interval, label: 'best' }) };
}

/** An axis for a parameter, and each trial's place on it. */
function parameterAxis(
  ranked: readonly RankedTrial[],
  name: string,
): { x: Axis; xs: (number | string)[]; joined: boolean } {
  const values = ranked.map(({ params }) => params[name]);
  const numeric = values.every((value) => typeof value === 'number');
  const xs = numeric ? values : values.map(paramText);
  const x: Axis = numeric
    ? chosenAxis(name, values)
    : { title: name, scale: 'category', ticks: [...new Set(values.map(paramText))].sort() };
  // Values that were drawn at random have no line to follow.
  return { x, xs, joined: numeric && x.ticks !== undefined };
}

function againstParameter(ranked: readonly RankedTrial[], name: string, y: Axis, metric: string): Chart {
  const { x, xs, joined } = parameterAxis(ranked, name);
  const points = ranked.map((trial, place) => {
    const at = xs[place] ?? '';
    return { ...pointOf(trial, metric), x: at, frontier: joined && xs.findIndex((each) => each === at) === place };
  });
  const note = `A dot for each trial.${joined ? ' The line joins the best at each value.' : ''}`;
  return chart(`${metric} against ${name}`, { kind: 'scatter', x, y, points }, note);
}

function timeAgainstParameter(sweep: readonly RankedTrial[], name: string, metric: string): Chart {
  const { x, xs, joined } = parameterAxis(sweep, name);
  const points = sweep.map((trial, place) => ({
    tip: pointOf(trial, metric).tip,
    x: xs[place] ?? '',
    y: trial.seconds.fit,
    frontier: joined,
    group: threadsOf(trial),
  }));
  const y = { title: 'seconds to fit', scale: 'linear' } as const;
  return chart(`Time against ${name}`, { kind: 'scatter', x, y, points }, threadsNote(sweep)[0]);
}

function againstTime(ranked: readonly RankedTrial[], y: Axis, metric: string): Chart {
  const times = ranked.map(({ seconds }) => seconds.fit);
  const groups = ranked.map(threadsOf);
  const points = ranked.map((trial, place) => ({
    ...pointOf(trial, metric),
    x: trial.seconds.fit,
    group: groups[place],
    frontier: times
      .slice(0, place)
      .every((time, better) => time > trial.seconds.fit || groups[better] !== groups[place]),
  }));
  const plot = { kind: 'scatter', x: numberAxis('seconds to fit', times), y, points } as const;
  return chart(
    'Quality against time',
    plot,
    ['The line joins the trials that no faster one beats.', ...threadsNote(ranked)].join(' '),
  );
}

/**
 * For a one-at-a-time search, groups the trials by the parameter that differs from the baseline. A chart of all trials
 * would credit one parameter with the effects of the others.
 */
function sweepsOf(
  trials: readonly RankedTrial[],
  names: readonly string[],
): [name: string, trials: RankedTrial[]][] | undefined {
  const differences = (a: RankedTrial, b: RankedTrial): string[] =>
    names.filter((name) => paramText(a.params[name]) !== paramText(b.params[name]));
  const baseline = trials.find((each) => trials.every((other) => differences(each, other).length <= 1));
  if (!baseline || names.length < 2) return undefined;
  return names.map((name) => [name, trials.filter((each) => differences(baseline, each).every((one) => one === name))]);
}

export function searchCharts({ select, varied }: AnySearch, ranked: readonly RankedTrial[]): Chart[] {
  if (ranked.length < 2) return [];
  const y: Axis = { title: metricTitle(select), scale: 'linear' };
  const moved = varied.filter((name) => new Set(ranked.map(({ params }) => paramText(params[name]))).size > 1);
  const byParameter = sweepsOf(ranked, moved)?.flatMap(([name, sweep]) => [
    againstParameter(sweep, name, y, select),
    timeAgainstParameter(sweep, name, select),
  ]) ?? [...moved.map((name) => againstParameter(ranked, name, y, select)), ...heatMaps(ranked, moved, select)];
  return [...byParameter, againstTime(ranked, y, select)];
}
