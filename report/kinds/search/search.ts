import { z } from 'zod';
import { caveatText, sharedCaveatText, trialCaveats } from '../../caveats.js';
import { branch, each, fact, fields, type Outline } from '../../compare/outline.js';
import { heldOutFields, metricsOutline, trialOutline } from '../../compare/scores.js';
import type { Block, Cell, Table } from '../../document/blocks.js';
import { lossBlocks } from '../../document/losses.js';
import { count, estimate, gallery, paramCell, seconds, sentence, table } from '../../document/parts.js';
import { counted, describeProtocol, formatEstimate, formatParams } from '../../format.js';
import type { AnyParams, Trial } from '../../results.js';
import type { ResultKind } from '../kind.js';
import * as is from '../schemas.js';
import { searchCharts } from './charts.js';
import { namedTrials, rankedTrials, scoredWhere, searchFinding } from './trials.js';
import type { AnySearch, RegressionSearchResult, SearchResult } from './types.js';

function describeHeldOut(search: AnySearch): string {
  if (search.kind === 'search') return sentence(describeProtocol(search.protocol, Object.keys(search.best.metrics)));
  const errors = Object.entries(search.mean.metrics).map(([name, found]) => `${name} ${formatEstimate(found)}`);
  return `For ${search.target} in ${counted(search.rows, 'row')}, predicting the mean gives ${errors.join(', ')}.`;
}

/** On the page, the best come first. The terminal keeps their order and exact parameters, and has fewer columns. */
function trialsTable(search: AnySearch, view: 'page' | 'terminal'): Table {
  const { varied, best } = search;
  const onPage = <Item>(...items: Item[]): Item[] => (view === 'page' ? items : []);
  const ranked = rankedTrials(search);
  const all = search.trials.map((trial: Trial, index) => ({ ...trial, ...trialCaveats(search, index), index }));
  const trials = view === 'page' ? [...ranked, ...all.filter(({ status }) => status === 'failed')] : all;
  const metrics = Object.keys(best.metrics);
  const threads = ranked.some(({ threads }) => threads !== undefined) ? onPage('threads') : [];
  const measures = [...metrics, 'fit time', ...onPage('score time'), ...threads];

  function outcome(trial: Trial): Cell[] {
    if (trial.status === 'failed') {
      const { code, message } = trial.error;
      return view === 'page' ? [...measures.map(() => null), trial.engine, `failed: ${message}`] : [`failed: ${code}`];
    }
    return [
      ...metrics.map((metric) => estimate(trial.metrics[metric])),
      seconds(trial.seconds.fit),
      ...onPage(seconds(trial.seconds.score)),
      ...threads.map(() => (trial.threads === undefined ? null : count(trial.threads))),
      trial.engine,
      ...onPage(trial.status),
    ];
  }

  const rows = trials.map((trial) => [
    ...onPage(count(trial.index + 1)),
    ...varied.map((name) => (view === 'page' ? paramCell : String)(trial.params[name])),
    ...outcome(trial),
  ]);
  const columns = [...onPage('trial'), ...varied, ...measures, 'engine', ...onPage('status')];
  return table(`Trials ${scoredWhere(search)}`, columns, rows, {
    best: view === 'page' ? 0 : best.trial,
    note: describeHeldOut(search),
    caveats: trials.map(caveatText),
  });
}

function blocks(search: AnySearch): Block[] {
  const ranked = rankedTrials(search);
  return [
    trialsTable(search, 'page'),
    ...gallery(searchCharts(search, ranked), sharedCaveatText(namedTrials(search))),
    ...lossBlocks(ranked.map((trial) => [trial.label, trial])),
  ];
}

/** The named parameters, in the order of the names. */
function pick(params: AnyParams, names: readonly string[]): AnyParams {
  return Object.fromEntries(names.filter((name) => Object.hasOwn(params, name)).map((name) => [name, params[name]]));
}

function trialsOutline(result: AnySearch, varied: readonly string[]): Outline {
  const named = new Map<string, Outline>();
  for (const [index, trial] of result.trials.entries()) {
    const label = formatParams(pick(trial.params, varied)) || 'the one trial';
    let name = label;
    for (let count = 2; named.has(name); count++) name = `${label} (${count})`;
    named.set(
      name,
      trial.status === 'failed'
        ? fact(`failed: ${trial.error.code}`)
        : trialOutline({ ...trial, ...trialCaveats(result, index) }),
    );
  }
  return branch(named);
}

/** Trials are matched by the parameters that either search varied. A change in any other is told once, for all. */
function outline(result: AnySearch, other: AnySearch): Outline {
  const varied = [...new Set([...result.varied, ...other.varied])].sort();
  const { best } = result;
  const fixed = Object.keys(best.params).filter((name) => !varied.includes(name));
  return fields({
    select: fact(result.select),
    ...(result.kind === 'search' && { folds: fact(result.folds) }),
    ...heldOutFields(result),
    fixed: each(pick(best.params, fixed), fact),
    best: {
      ...fields({ params: each(pick(best.params, varied), fact), metrics: metricsOutline(best.metrics) }),
      ...trialCaveats(result, best.trial),
    },
    trials: trialsOutline(result, varied),
  });
}

const selection = { select: z.string(), varied: z.array(z.string()) };
// No failed trial has `epochs`, but the published JSON Schema lists the field.
const fitting: Omit<typeof is.fitting, 'epochs'> = is.fitting;
const failed = is.object({ ...fitting, status: z.literal('failed'), error: is.object(is.error) });
const best = is.object({ trial: is.count, params: is.params, metrics: is.metrics, caveats: is.caveats });

const shared: Omit<ResultKind<AnySearch>, 'schema'> = {
  terminal: (search) => [
    `${counted(search.trials.length, 'trial')} ${scoredWhere(search)}; * is the best by ${search.select}`,
    trialsTable(search, 'terminal'),
  ],
  outline,
  finding: searchFinding,
  fits: namedTrials,
  contents: ({ best }) => ({ metrics: Object.keys(best.metrics) }),
};

export const search: ResultKind<SearchResult> = {
  ...shared,
  schema: is.exactly<SearchResult>()({
    kind: z.literal('search'),
    ...selection,
    folds: is.count.nullable(),
    protocol: is.protocol,
    trials: z.array(z.discriminatedUnion('status', [is.object(is.scoredTrial), failed])),
    best,
  }),
  section: { title: 'Search', order: 10, blocks },
};

export const regressionSearch: ResultKind<RegressionSearchResult> = {
  ...shared,
  schema: is.exactly<RegressionSearchResult>()({
    kind: z.literal('regressionSearch'),
    ...is.regression,
    ...selection,
    trials: z.array(z.discriminatedUnion('status', [is.object(is.scoredRegressor), failed])),
    best,
  }),
  section: { title: 'Search', order: 20, blocks },
};
