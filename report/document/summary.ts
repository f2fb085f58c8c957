/** The first screen: what the run found, and what to try next. */
import { isDeepStrictEqual } from 'node:util';
import { isInDoubt, PARTIAL, withCaveatText } from '../caveats.js';
import { counted } from '../format.js';
import { type AnyResult, kindOf } from '../kinds/registry.js';
import { isSearch, rankedTrials, scoredWhere } from '../kinds/search/trials.js';
import type { Report, Warning } from '../types.js';
import type { Finding, ReportDocument } from './blocks.js';
import { DOUBTS } from './doubts.js';
import { listed, paramsText } from './parts.js';

const ADVICE = [
  ...DOUBTS,
  PARTIAL.code,
  'no-better-than-popularity',
  'no-better-than-mean',
  'best-at-edge',
  'failed-trials',
];

export function isAdvice({ code }: Warning): boolean {
  return ADVICE.includes(code);
}

export function describeWarning({ stage, message }: Warning): string {
  return stage === undefined ? message : `${stage}: ${message}`;
}

export function findingOf(name: string, result: AnyResult, { warnings }: Report): Finding | undefined {
  const codes = warnings.filter(({ stage }) => stage === name).map(({ code }) => code);
  return kindOf(result).finding?.(result, codes);
}

function noComparison({ status, results, stages }: Report): Finding {
  const names = Object.keys(results);
  const done = stages.filter((stage) => stage.status === 'ran' || stage.status === 'reused').length;
  const made = names.length > 0 ? `The results below are ${listed(names)}.` : 'There are no results.';
  const whole = status === 'succeeded';
  return {
    headline: whole ? 'No models were compared in this run' : 'No comparison of models has finished',
    details: [whole || stages.length === 0 ? made : `${done} of ${counted(stages.length, 'stage')} finished. ${made}`],
    facts: [],
    next: whole ? ['To learn which model is best, name an evaluate(…) among the pipeline’s results.'] : [],
  };
}

function adviceOnStopping({ status, run, error }: Report): string {
  if (status === 'running') return `If it is on a cluster, follow it with: recloom attach ${run}`;
  return error?.fix ?? 'Mend the cause and run again: what finished is kept.';
}

function adviceOnSuccess({ results }: Report): string {
  const kinds = Object.values(results).map(({ kind }) => kind);
  if (kinds.includes('model'))
    return 'Read the sample recommendations below, then try any user with recloom recommend.';
  return kinds.includes('search') || kinds.includes('regressionSearch')
    ? 'Try another kind of model, or other preparation of the data, against this winner.'
    : 'Tune the winner with gridSearch(…): these figures are for one setting of each model.';
}

function describeTuning({ params }: Finding, { results }: Report): string[] {
  const search = Object.values(results)
    .filter(isSearch)
    .findLast(({ best }) => isDeepStrictEqual(best.params, params));
  if (!search) return [];
  const chosen = paramsText(search.best.params, search.varied);
  const trials = counted(rankedTrials(search).length, 'trial');
  const text = `The leading model has ${chosen}, the best of ${trials} ${scoredWhere(search)}`;
  return [`${withCaveatText(text, search.best)}.`];
}

/** The first evaluation leads, and without one the last search, since searches build on each other. */
export function summaryOf(report: Report): Finding {
  const found = Object.entries(report.results).flatMap(([name, result]) => {
    const finding = findingOf(name, result, report);
    return finding ? [{ name, finding }] : [];
  });
  const tests = found.filter(({ finding }) => finding.isOnTest);
  const [lead, ...others] = tests.length > 0 ? tests : found.toReversed();
  const finding = lead?.finding ?? noComparison(report);
  const warned = report.warnings.some(({ code, stage }) => DOUBTS.includes(code) && stage === lead?.name);
  const doubted = warned || finding.quoted?.some(([, model]) => isInDoubt(model));
  const advice = ADVICE.flatMap((code) => report.warnings.filter((warning) => warning.code === code));
  const next = [...advice.map(describeWarning), ...finding.next];
  return {
    ...finding,
    details: [
      ...finding.details,
      ...describeTuning(finding, report),
      ...(doubted ? ['Read the warnings under “What to try next” before you rely on this.'] : []),
      ...others.map(({ name, finding }) => `In ${name}: ${finding.headline}.`),
    ],
    next:
      report.status === 'succeeded'
        ? [...next, ...(doubted || finding.next.length > 0 ? [] : [adviceOnSuccess(report)])]
        : [adviceOnStopping(report), ...advice.map(describeWarning)],
  };
}

export function failureOf({ status, error, log }: Report): ReportDocument['failure'] {
  if (status === 'succeeded') return undefined;
  if (status === 'running') return { headline: 'The run has not ended', lines: ['This is what it has done so far.'] };
  const place = error?.stage === undefined ? '' : ` in ${error.stage}${error.at ? ` (${error.at})` : ''}`;
  const cause = status === 'failed' && error ? error.message.split('\n') : [];
  return {
    headline: `The run ${status === 'failed' ? 'failed' : 'was cancelled'}${place}`,
    lines: [...cause, ...(log === undefined ? [] : [`Full log: ${log}`])],
  };
}
