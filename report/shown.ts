/** Prepares a report of any release for this release's views. */
import { isDeepStrictEqual } from 'node:util';
import { PARTIAL } from './caveats.js';
import { counted, formatCount } from './format.js';
import { type AnyResult, isKnownKind } from './kinds/registry.js';
import { isSearch } from './kinds/search/trials.js';
import type { AnySearch } from './kinds/search/types.js';
import type { AnyParams, Caveat, WithCaveats } from './results.js';
import type { Report } from './types.js';

interface Fit extends WithCaveats {
  readonly params: AnyParams;
}

/** An early release did not mark the winner of a search in which trials failed. */
function missingCaveat(result: AnySearch): Caveat | undefined {
  const scored = result.trials.filter(({ status }) => status !== 'failed').length;
  if (scored === result.trials.length || result.best.caveats?.some(({ code }) => code === PARTIAL.code))
    return undefined;
  const share = `${formatCount(scored)} of ${counted(result.trials.length, 'trial')}`;
  return { code: PARTIAL.code, message: `The winner was chosen from ${share}, since the others failed.` };
}

function marked<Marked extends WithCaveats>(choice: Marked, caveat: Caveat | undefined): Marked {
  return caveat ? { ...choice, caveats: [...(choice.caveats ?? []), caveat] } : choice;
}

/** A report does not say which search a model came from, so a model is taken for the winner that has its parameters. */
function withPartialWinners(results: readonly (readonly [string, AnyResult])[]): Report['results'] {
  const winners = results.flatMap(([, result]) => {
    if (!isSearch(result)) return [];
    const caveat = missingCaveat(result);
    return caveat ? [{ params: result.best.params, caveat }] : [];
  });
  const asWinner = <Model extends Fit>(model: Model): Model =>
    marked(model, winners.find(({ params }) => isDeepStrictEqual(params, model.params))?.caveat);

  function mark(result: AnyResult): AnyResult {
    if (isSearch(result)) return { ...result, best: marked(result.best, missingCaveat(result)) };
    if (result.kind === 'model') return asWinner(result);
    if (result.kind !== 'evaluation' && result.kind !== 'regressionEvaluation' && result.kind !== 'scaling')
      return result;
    const models = Object.entries<Fit>(result.models).map(([name, model]) => [name, asWinner(model)] as const);
    return { ...result, models: Object.fromEntries(models) } as AnyResult;
  }

  return Object.fromEntries(results.map(([name, result]) => [name, mark(result)]));
}

/** Partial winners are marked, and a result of a later release's kind gives way to a warning. */
export function asShown(report: Report): Report {
  const results = Object.entries(report.results);
  const unknown = results
    .filter(([, result]) => !isKnownKind(result.kind))
    .map(([stage, { kind }]) => ({
      code: 'unknown-result',
      stage,
      message: `This version of recloom cannot show a result of the kind '${kind}'. Update recloom, or read report.json.`,
    }));
  return {
    ...report,
    results: withPartialWinners(results.filter(([, result]) => isKnownKind(result.kind))),
    warnings: [...report.warnings, ...unknown],
  };
}
