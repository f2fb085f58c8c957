/** The first screen: what the run found, and what to try next. */
import { isDeepStrictEqual } from 'node:util';
import { caveatText, isInDoubt, PARTIAL, sharedCaveatText } from '../../caveats.js';
import { counted, isErrorMetric } from '../../format.js';
import type { AnyResult } from '../../results.js';
import type { Report, Warning } from '../../types.js';
import type { Finding, ReportDocument } from '../blocks.js';
import { listed, settings } from '../parts.js';
import { contestFinding, metricsOf, namedModels } from './contest.js';
import { rankedTrials, scoredWhere, searchFinding } from './trials.js';

/** Warnings that a metric of error, such as rmse, may mean nothing. */
const DOUBTS_OF_ERROR = ['error-on-implicit-scores', 'error-on-weighted-values', 'pairs-differ'];
/** Warnings that put the figures themselves in doubt. */
const DOUBTS = ['held-out-rows-in-fit', 'test-rows-in-search', ...DOUBTS_OF_ERROR, 'protocol-differs'];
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

function inDoubt(finding: Finding, note: string): Finding {
  const doubt = { label: 'How sure', value: 'In doubt', note };
  return {
    ...finding,
    headline: `In doubt: ${finding.headline}`,
    facts: finding.facts.map((fact) => {
      if (fact.label === 'Winner') return { ...fact, label: 'Ahead' };
      return fact.label === doubt.label ? doubt : fact;
    }),
  };
}

/** No winner is proclaimed without its caveats, or by a metric that the job has warned of. */
function qualified(finding: Finding | undefined, metric: string, codes: readonly string[]): Finding | undefined {
  if (!finding) return undefined;
  const { quoted = [], headline } = finding;
  const caveats = sharedCaveatText(quoted);
  const marked = caveats ? { ...finding, headline: `${headline} (${caveats})` } : finding;
  if (quoted.some(([, model]) => isInDoubt(model))) return inDoubt(marked, caveats);
  if (codes.includes('test-rows-in-search')) return inDoubt(marked, 'test rows in search');
  const misleads = isErrorMetric(metric) && codes.some((code) => DOUBTS_OF_ERROR.includes(code));
  return misleads ? inDoubt(marked, `${metric} may mislead here`) : marked;
}

export function findingOf(name: string, result: AnyResult, { warnings }: Report): Finding | undefined {
  const codes = warnings.filter(({ stage }) => stage === name).map(({ code }) => code);
  if (result.kind === 'evaluation' || result.kind === 'regressionEvaluation') {
    // An early release warned of a leak without marking the model, so such a warning counts against all of them.
    const marked = namedModels(result).flatMap(([, { caveats = [] }]) => caveats.map(({ code }) => code));
    const unmarked = codes.filter((code) => !marked.includes(code));
    return qualified(contestFinding(result), metricsOf(result)[0] ?? '', unmarked);
  }
  if (result.kind !== 'search' && result.kind !== 'regressionSearch') return undefined;
  return qualified(searchFinding(result, codes.includes('winner-unclear')), result.select, codes);
}

function nothingRanked({ status, results, stages }: Report): Finding {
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

function howToGoOn({ status, run, error }: Report): string {
  if (status === 'running') return `If it is on a cluster, follow it with: recloom attach ${run}`;
  return error?.fix ?? 'Mend the cause and run again: what finished is kept.';
}

function whenAllIsWell({ results }: Report): string {
  const kinds = Object.values(results).map(({ kind }) => kind);
  if (kinds.includes('model'))
    return 'Read the sample recommendations below, then try any user with recloom recommend.';
  return kinds.includes('search') || kinds.includes('regressionSearch')
    ? 'Try another kind of model, or other preparation of the data, against this winner.'
    : 'Tune the winner with gridSearch(…): these figures are for one setting of each model.';
}

function tuningOf({ params }: Finding, { results }: Report): string[] {
  const search = Object.values(results)
    .filter((result) => 'trials' in result)
    .findLast(({ best }) => isDeepStrictEqual(best.params, params));
  if (!search) return [];
  const chosen = settings(search.best.params, search.varied);
  const trials = counted(rankedTrials(search).length, 'trial');
  const caveats = caveatText(search.best);
  return [
    `The leading model has ${chosen}, the best of ${trials} ${scoredWhere(search)}${caveats && ` (${caveats})`}.`,
  ];
}

/** The first evaluation leads, and without one the last search, since searches build on each other. */
export function summaryOf(report: Report): Finding {
  const found = Object.entries(report.results).flatMap(([name, result]) => {
    const finding = findingOf(name, result, report);
    return finding ? [{ name, finding, isTest: 'comparisons' in result }] : [];
  });
  const tests = found.filter(({ isTest }) => isTest);
  const [lead, ...others] = tests.length > 0 ? tests : found.toReversed();
  const finding = lead?.finding ?? nothingRanked(report);
  const warned = report.warnings.some(({ code, stage }) => DOUBTS.includes(code) && stage === lead?.name);
  const doubted = warned || finding.quoted?.some(([, model]) => isInDoubt(model));
  const advice = ADVICE.flatMap((code) => report.warnings.filter((warning) => warning.code === code));
  const next = [...advice.map(describeWarning), ...finding.next];
  return {
    ...finding,
    details: [
      ...finding.details,
      ...tuningOf(finding, report),
      ...(doubted ? ['Read the warnings under “What to try next” before you rely on this.'] : []),
      ...others.map(({ name, finding }) => `In ${name}: ${finding.headline}.`),
    ],
    next:
      report.status === 'succeeded'
        ? [...next, ...(doubted || finding.next.length > 0 ? [] : [whenAllIsWell(report)])]
        : [howToGoOn(report), ...advice.map(describeWarning)],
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
