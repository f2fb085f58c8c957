/** Maps a report to MLflow runs. */
import { caveatText, trialCaveats } from '../../report/caveats.js';
import { formatParams } from '../../report/format.js';
import type { AnyResult } from '../../report/kinds/registry.js';
import type { AnyParams, Estimates, ScoredTrial, Trial, WithCaveats } from '../../report/results.js';
import { asShown } from '../../report/shown.js';
import { differsFromRun, formatVersions, stageVersions } from '../../report/stage-versions.js';
import type { Report } from '../../report/types.js';
import { truncate, keyOf, metricKey } from './names.js';

export interface Entry {
  readonly key: string;
  readonly value: string;
}

export interface Metric {
  readonly key: string;
  readonly value: number;
  readonly step: number;
}

export interface PlannedRun {
  /** Identifies this run among those of the report. */
  readonly part: string;
  readonly name: string;
  readonly status: 'FINISHED' | 'FAILED' | 'KILLED';
  readonly seconds: number;
  readonly params: readonly Entry[];
  readonly metrics: readonly Metric[];
  readonly tags: readonly Entry[];
}

const MAX_VALUE_LENGTH = 5000;
const MAX_RUN_NAME_LENGTH = 250;

function entries(named: AnyParams): Entry[] {
  return Object.entries(named)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ({
      key: keyOf(name),
      value: truncate(typeof value === 'string' ? value : JSON.stringify(value), MAX_VALUE_LENGTH),
    }));
}

function figures(named: Readonly<Record<string, number | undefined>>, step = 0): Metric[] {
  return Object.entries(named).flatMap(([key, value]) => (value === undefined ? [] : [{ key, value, step }]));
}

function estimates(metrics: Estimates<string>, prefix = ''): Metric[] {
  return Object.entries(metrics).flatMap(([metric, { value, interval, sd }]) => {
    const key = prefix + metricKey(metric);
    return figures({ [key]: value, [`${key}.low`]: interval?.low, [`${key}.high`]: interval?.high, [`${key}.sd`]: sd });
  });
}

function measurements({ metrics, seconds, epochs = [] }: ScoredTrial): Metric[] {
  return [
    ...estimates(metrics),
    ...figures({ 'seconds.fit': seconds.fit, 'seconds.score': seconds.score }),
    ...epochs.flatMap(({ loss, rmse }, epoch) => figures({ 'train.loss': loss, 'train.rmse': rmse }, epoch + 1)),
  ];
}

function messagesOf({ caveats = [] }: WithCaveats): string | undefined {
  return caveats.length > 0 ? caveats.map(({ code, message }) => `${code}: ${message}`).join('\n') : undefined;
}

/** The tag that goes with the parent's metrics under a prefix. */
function caveatTags(prefix: string, result: WithCaveats): Entry[] {
  const messages = messagesOf(result);
  return messages ? [{ key: `recloom.caveats/${prefix}`, value: truncate(messages, MAX_VALUE_LENGTH) }] : [];
}

/** MLflow's tables and charts show a run's name but not its tags, so the name has the caveats too. */
function runName(name: string, caveats: string): string {
  const mark = caveats && ` (${truncate(caveats, MAX_RUN_NAME_LENGTH / 2)})`;
  return truncate(name, MAX_RUN_NAME_LENGTH - mark.length) + mark;
}

function child(part: string, name: string, trial: Trial, tags: AnyParams): PlannedRun {
  const run = {
    part,
    name: runName(name, trial.status === 'failed' ? '' : caveatText(trial)),
    params: entries(trial.params),
  };
  const all = { ...tags, 'recloom.engine': trial.engine };
  if (trial.status === 'failed') {
    const error = { 'recloom.error': `${trial.error.code}: ${trial.error.message}` };
    return { ...run, status: 'FAILED', seconds: 0, metrics: [], tags: entries({ ...all, ...error }) };
  }
  const own = { 'recloom.threads': trial.threads, 'recloom.caveats': messagesOf(trial) };
  const seconds = trial.seconds.fit + trial.seconds.score;
  return { ...run, status: 'FINISHED', seconds, metrics: measurements(trial), tags: entries({ ...all, ...own }) };
}

/** A result's child runs, and its figures and their caveats for the parent. */
function partsOf(name: string, result: AnyResult): { children: PlannedRun[]; metrics: Metric[]; tags: Entry[] } {
  const own = keyOf(name);
  if (result.kind === 'search' || result.kind === 'regressionSearch') {
    const children = result.trials.map((trial, index) => {
      const varied = formatParams(Object.fromEntries(result.varied.map((each) => [each, trial.params[each]])));
      const tags = { 'recloom.result': name, 'recloom.kind': 'trial', 'recloom.best': index === result.best.trial };
      return child(
        `${own}/${index}`,
        varied ? `${name}: ${varied}` : name,
        { ...trial, ...trialCaveats(result, index) },
        tags,
      );
    });
    return {
      children,
      metrics: estimates(result.best.metrics, `${own}/`),
      tags: caveatTags(own, trialCaveats(result, result.best.trial)),
    };
  }
  if (result.kind !== 'evaluation' && result.kind !== 'regressionEvaluation')
    return { children: [], metrics: [], tags: [] };
  const models = Object.entries<ScoredTrial>(result.models);
  const tags = { 'recloom.result': name, 'recloom.kind': 'evaluation' };
  return {
    children: models.map(([model, trial]) => child(`${own}/${keyOf(model)}`, `${name}: ${model}`, trial, tags)),
    metrics: models.flatMap(([model, { metrics }]) => estimates(metrics, `${own}/${keyOf(model)}/`)),
    tags: models.flatMap(([model, trial]) => caveatTags(`${own}/${keyOf(model)}`, trial)),
  };
}

export function runsOf(report: Report): { parent: PlannedRun; children: PlannedRun[] } {
  const { pipeline, run, status, error } = report;
  const parts = Object.entries(asShown(report).results).map(([name, result]) => partsOf(name, result));
  const versions = Object.entries(report.versions).map(([name, version]) => [`version.${name}`, version] as const);
  const older = stageVersions(report)
    .filter((stage) => differsFromRun(stage.versions, report))
    .map((stage) => `${stage.name}: ${formatVersions(stage.versions)}`);
  const caveats = parts.flatMap(({ tags }) => tags);
  const parent: PlannedRun = {
    part: 'run',
    name: runName(`${pipeline} ${run}`, caveats.length > 0 ? 'with caveats' : ''),
    status: status === 'succeeded' ? 'FINISHED' : status === 'cancelled' ? 'KILLED' : 'FAILED',
    seconds: report.seconds,
    params: entries(report.params),
    metrics: parts.flatMap(({ metrics }) => metrics),
    tags: [
      ...entries({
        'recloom.kind': 'run',
        'recloom.command': report.command,
        'recloom.error': error && `${error.code}: ${error.message}`,
        'recloom.stageVersions': older.length > 0 ? older.join('\n') : undefined,
        ...Object.fromEntries(versions),
      }),
      ...caveats,
    ],
  };
  return { parent, children: parts.flatMap(({ children }) => children) };
}
