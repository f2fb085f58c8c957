/** What a search comes to. */
import { isInDoubt, type Named, sharedCaveatText, trialCaveats } from '../../caveats.js';
import { counted, formatFigure } from '../../format.js';
import type { RegressionSearchResult } from '../../regression.js';
import type { Estimate, ScoredTrial, SearchResult, Trial } from '../../results.js';
import type { Finding } from '../blocks.js';
import { bestFirst, explainMetric, metricTitle, whichIsBetter } from '../metrics.js';
import { chart, estimateRow, settings, signed, withCaveat } from '../parts.js';

export type AnySearch = SearchResult | RegressionSearchResult;

export interface RankedTrial extends ScoredTrial {
  /** Its figure on the metric that selects. */
  readonly score: Estimate;
  /** Its values of the parameters that varied. */
  readonly label: string;
  readonly best: boolean;
  /** Its place among all the trials. */
  readonly index: number;
}

const LEADERS = 5;

/** The trials that did not fail, the winner first. */
export function rankedTrials(search: AnySearch): RankedTrial[] {
  const { trials, select, varied, best } = search;
  const scored = trials.flatMap((trial: Trial, index) => {
    if (trial.status === 'failed' || !trial.metrics[select]) return [];
    return [
      {
        ...trial,
        ...trialCaveats(search, index),
        index,
        score: trial.metrics[select],
        label: settings(trial.params, varied),
        best: index === best.trial,
      },
    ];
  });
  return bestFirst(scored, select, ({ score }) => score.value).sort((a, b) => Number(b.best) - Number(a.best));
}

function byNumber(ranked: readonly RankedTrial[]): Named {
  return ranked.map((trial) => [trial.best ? 'best trial' : `trial ${trial.index + 1}`, trial]);
}

export function namedTrials(search: AnySearch): Named {
  return byNumber(rankedTrials(search));
}

export function scoredWhere(search: AnySearch): string {
  return search.kind === 'search' && search.folds !== null ? `over ${search.folds} folds` : 'on validation';
}

/** `warned` is whether the job could not tell the winner from the runner-up. */
export function searchFinding(search: AnySearch, warned: boolean): Finding | undefined {
  const { select } = search;
  const ranked = rankedTrials(search);
  const [first, second] = ranked;
  if (!first) return undefined;
  const value = formatFigure(first.score.value);
  const scores = `It scores ${value} on ${select} ${scoredWhere(search)}; ${whichIsBetter(select)}.`;
  const rows = ranked.slice(0, LEADERS).map(({ label, score, best }) => estimateRow(label, score, !best));
  const leaders = chart('The leading trials', { kind: 'dots', axis: metricTitle(select), rows }, explainMetric(select));
  const common = {
    chart: withCaveat(leaders, sharedCaveatText(byNumber(ranked.slice(0, LEADERS)))),
    quoted: byNumber(ranked.slice(0, second && isInDoubt(second) ? 2 : 1)),
    next: ['Pass the search’s best to evaluate(…), beside a baseline, for a figure on rows that the search never saw.'],
  };
  if (!second) {
    return {
      ...common,
      headline: `Only one trial was scored: ${first.label}`,
      details: [scores],
      facts: [{ label: select, value }],
    };
  }

  const unclear = warned || first.score.value === second.score.value;
  const tested = first.score.interval !== null;
  const sure = unclear ? 'Not sure' : tested ? 'Fairly sure' : 'Untested';
  const lead = unclear ? 'could well be chance' : tested ? 'is more than the noise' : 'has no interval to test it by';
  return {
    ...common,
    headline: `The best of ${counted(ranked.length, 'trial')}${unclear ? ', but not clearly,' : ''} is ${first.label}`,
    details: [
      `${scores} Its lead over the runner-up (${second.label}) ${lead}. The figure flatters it a little, since it was chosen on the same rows.`,
    ],
    facts: [
      { label: `Best ${select}`, value, note: scoredWhere(search) },
      { label: 'By', value: signed(first.score.value - second.score.value), note: 'against the runner-up' },
      { label: 'How sure', value: sure, note: tested ? 'at 95%, uncorrected' : 'no interval' },
    ],
  };
}
