import { caveatText, sharedCaveatText } from '../../caveats.js';
import { counted, describeProtocol, formatEstimate } from '../../format.js';
import type { Trial } from '../../results.js';
import type { Block, Cell, Chart, Table } from '../blocks.js';
import { metricTitle } from '../metrics.js';
import {
  chart,
  chosenAxis,
  count,
  estimate,
  gallery,
  numberAxis,
  seconds,
  sentence,
  setting,
  settingCell,
  table,
} from '../parts.js';
import type { Axis, ScatterPlot } from '../plots.js';
import { type AnySearch, namedTrials, type RankedTrial, rankedTrials, scoredWhere } from '../summary/trials.js';
import { heatMaps } from './heat-maps.js';
import { lossBlocks } from './losses.js';
import { sweepsOf } from './sweeps.js';

function describeSetting(search: AnySearch): string {
  if (search.kind === 'search') return sentence(describeProtocol(search.protocol, Object.keys(search.best.metrics)));
  const errors = Object.entries(search.mean.metrics).map(([name, found]) => `${name} ${formatEstimate(found)}`);
  return `For ${search.target} in ${counted(search.rows, 'row')}, predicting the mean gives ${errors.join(', ')}.`;
}

/** The best come first, and those that failed last. */
function trialsTable(search: AnySearch, ranked: readonly RankedTrial[]): Table {
  const { varied, best } = search;
  const numbered = search.trials.map((trial: Trial, index) => ({ ...trial, index }));
  const metrics = Object.keys(best.metrics);
  const hasThreads = ranked.some(({ threads }) => threads !== undefined);
  const threadCells = (threads?: number): Cell[] => (hasThreads ? [threads === undefined ? null : count(threads)] : []);
  const rows = [...ranked, ...numbered.filter(({ status }) => status === 'failed')].map((trial) => [
    count(trial.index + 1),
    ...varied.map((name) => settingCell(trial.params[name])),
    ...(trial.status === 'failed'
      ? [...metrics.map(() => null), null, null, ...threadCells(), trial.engine, `failed: ${trial.error.message}`]
      : [
          ...metrics.map((metric) => estimate(trial.metrics[metric])),
          seconds(trial.seconds.fit),
          seconds(trial.seconds.score),
          ...threadCells(trial.threads),
          trial.engine,
          trial.status,
        ]),
  ]);
  const columns = [
    'trial',
    ...varied,
    ...metrics,
    'fit time',
    'score time',
    ...(hasThreads ? ['threads'] : []),
    'engine',
    'status',
  ];
  return table(`Trials ${scoredWhere(search)}`, columns, rows, {
    best: 0,
    note: describeSetting(search),
    caveats: ranked.map(caveatText),
  });
}

/** More threads make a fit faster, so times are compared only among trials for which this is equal. */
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
function along(ranked: readonly RankedTrial[], name: string): { x: Axis; xs: (number | string)[]; joined: boolean } {
  const values = ranked.map(({ params }) => params[name]);
  const numeric = values.every((value) => typeof value === 'number');
  const xs = numeric ? values : values.map(setting);
  const x: Axis = numeric
    ? chosenAxis(name, values)
    : { title: name, scale: 'category', ticks: [...new Set(values.map(setting))].sort() };
  // Values that were drawn at random have no line to follow.
  return { x, xs, joined: numeric && x.ticks !== undefined };
}

function againstParameter(ranked: readonly RankedTrial[], name: string, y: Axis, metric: string): Chart {
  const { x, xs, joined } = along(ranked, name);
  const points = ranked.map((trial, place) => {
    const at = xs[place] ?? '';
    return { ...pointOf(trial, metric), x: at, frontier: joined && xs.findIndex((each) => each === at) === place };
  });
  const note = `A dot for each trial.${joined ? ' The line joins the best at each value.' : ''}`;
  return chart(`${metric} against ${name}`, { kind: 'scatter', x, y, points }, note);
}

function timeAgainstParameter(sweep: readonly RankedTrial[], name: string, metric: string): Chart {
  const { x, xs, joined } = along(sweep, name);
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

export function searchBlocks(search: AnySearch): Block[] {
  const { select, varied } = search;
  const ranked = rankedTrials(search);
  const y: Axis = { title: metricTitle(select), scale: 'linear' };
  const moved = varied.filter((name) => new Set(ranked.map(({ params }) => setting(params[name]))).size > 1);
  const byParameter = sweepsOf(ranked, moved)?.flatMap(([name, sweep]) => [
    againstParameter(sweep, name, y, select),
    timeAgainstParameter(sweep, name, select),
  ]) ?? [...moved.map((name) => againstParameter(ranked, name, y, select)), ...heatMaps(ranked, moved, select)];
  const charts = [...byParameter, againstTime(ranked, y, select)];
  return [
    trialsTable(search, ranked),
    ...gallery(ranked.length > 1 ? charts : [], sharedCaveatText(namedTrials(search))),
    ...lossBlocks(ranked.map((trial) => [trial.label, trial])),
  ];
}
