/** Marks a finding that caveats or warnings put in doubt. */
import { isInDoubt, sharedCaveatText } from '../caveats.js';
import { isErrorMetric } from '../format.js';
import type { Finding } from './blocks.js';

/** Warnings that a metric of error, such as rmse, may mean nothing. */
const DOUBTS_OF_ERROR = ['error-on-implicit-scores', 'error-on-weighted-values', 'pairs-differ'];
/** Warnings that put the figures themselves in doubt. */
export const DOUBTS = ['held-out-rows-in-fit', 'test-rows-in-search', ...DOUBTS_OF_ERROR, 'protocol-differs'];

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

/** Adds the caveats of the quoted models to the headline. `codes` are those of the warnings about the result. */
export function withDoubts(finding: Finding, metric: string, codes: readonly string[]): Finding {
  const { quoted = [], headline } = finding;
  const caveats = sharedCaveatText(quoted);
  const marked = caveats ? { ...finding, headline: `${headline} (${caveats})` } : finding;
  if (quoted.some(([, model]) => isInDoubt(model))) return inDoubt(marked, caveats);
  if (codes.includes('test-rows-in-search')) return inDoubt(marked, 'test rows in search');
  const misleads = isErrorMetric(metric) && codes.some((code) => DOUBTS_OF_ERROR.includes(code));
  return misleads ? inDoubt(marked, `${metric} may mislead here`) : marked;
}
