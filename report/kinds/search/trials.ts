/** A search's trials in order of score, and the finding about the best. */
import { isInDoubt, type NamedFits, sharedCaveatText, trialCaveats } from '../../caveats.js';
import type { Finding } from '../../document/blocks.js';
import { withDoubts } from '../../document/doubts.js';
import { bestFirst, explainMetric, metricTitle, whichIsBetter } from '../../document/metrics.js';
import { chart, estimateRow, paramsText, signed, withCaveat } from '../../document/parts.js';
import { counted, formatFigure } from '../../format.js';
import type { Estimate, ScoredTrial, Trial } from '../../results.js';
import type { AnySearch } from './types.js';

export interface RankedTrial extends ScoredTrial {
  /** Its figure on the metric that selects. */
  readonly score: Estimate;
  /** Its values of the parameters that varied. */
  readonly label: string;
  readonly best: boolean;
  /** Its place among all the trials. */
  readonly index: number;
}

const TRIALS_CHARTED = 5;

export function isSearch(result: { readonly kind: string }): result is AnySearch {
  return result.kind === 'search' || result.kind === 'regressionSearch';
}

/** The trials that did not fail, the winner first. */
export function rankedTrials(search: AnySearch): RankedTrial[] {
  const { trials, select, varied, best } = search;
  const scored = trials.flatMap((trial: Trial, index) => {
    if (trial.status === 'failed' || !trial.metrics[select]) return [];
    const own = { score: trial.metrics[select], label: paramsText(trial.params, varied), best: index === best.trial };
    return { ...trial, ...trialCaveats(search, index), index, ...own };
  });
  return bestFirst(scored, select, ({ score }) => score.value).sort((a, b) => Number(b.best) - Number(a.best));
}

function byNumber(ranked: readonly RankedTrial[]): NamedFits {
  return ranked.map((trial) => [trial.best ? 'best trial' : `trial ${trial.index + 1}`, trial]);
}

export function namedTrials(search: AnySearch): NamedFits {
  return byNumber(rankedTrials(search));
}

export function scoredWhere(search: AnySearch): string {
  return search.kind === 'search' && search.folds !== null ? `over ${search.folds} folds` : 'on validation';
}

export function searchFinding(search: AnySearch, warnings: readonly string[]): Finding | undefined {
  const { select } = search;
  const ranked = rankedTrials(search);
  const [first, second] = ranked;
  if (!first) return undefined;
  const value = formatFigure(first.score.value);
  const scores = `It scores ${value} on ${select} ${scoredWhere(search)}; ${whichIsBetter(select)}.`;
  const rows = ranked.slice(0, TRIALS_CHARTED).map(({ label, score, best }) => estimateRow(label, score, !best));
  const leaders = chart('The leading trials', { kind: 'dots', axis: metricTitle(select), rows }, explainMetric(select));
  const common = {
    chart: withCaveat(leaders, sharedCaveatText(byNumber(ranked.slice(0, TRIALS_CHARTED)))),
    quoted: byNumber(ranked.slice(0, second && isInDoubt(second) ? 2 : 1)),
    next: ['Pass the search’s best to evaluate(…), beside a baseline, for a figure on rows that the search never saw.'],
  };
  const finding = (own: Pick<Finding, 'headline' | 'details' | 'facts'>): Finding =>
    withDoubts({ ...common, ...own }, select, warnings);
  if (!second) {
    return finding({
      headline: `Only one trial was scored: ${first.label}`,
      details: [scores],
      facts: [{ label: select, value }],
    });
  }

  const unclear = warnings.includes('winner-unclear') || first.score.value === second.score.value;
  const tested = first.score.interval !== null;
  const sure = unclear ? 'Not sure' : tested ? 'Fairly sure' : 'Untested';
  const lead = unclear ? 'could well be chance' : tested ? 'is more than the noise' : 'has no interval to test it by';
  return finding({
    headline: `The best of ${counted(ranked.length, 'trial')}${unclear ? ', but not clearly,' : ''} is ${first.label}`,
    details: [
      `${scores} Its lead over the runner-up (${second.label}) ${lead}. The figure flatters it a little, since it was chosen on the same rows.`,
    ],
    facts: [
      { label: `Best ${select}`, value, note: scoredWhere(search) },
      { label: 'By', value: signed(first.score.value - second.score.value), note: 'against the runner-up' },
      { label: 'How sure', value: sure, note: tested ? 'at 95%, uncorrected' : 'no interval' },
    ],
  });
}
