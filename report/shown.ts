/** Prepares a report of any release for this release's views. */
import { isDeepStrictEqual } from 'node:util';
import { PARTIAL } from './caveats.js';
import { counted, formatCount } from './format.js';
import type { AnyParams, AnyResult, Caveat, WithCaveats } from './results.js';
import { isKnownKind } from './schema.js';
import type { Report } from './types.js';

interface Choice extends WithCaveats {
  readonly params: AnyParams;
}

/** An early release did not mark the winner of a search in which trials failed. */
function missingCaveat(result: AnyResult): Caveat | undefined {
  if (result.kind !== 'search' && result.kind !== 'regressionSearch') return undefined;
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
    const caveat = missingCaveat(result);
    return caveat && 'best' in result ? [{ params: result.best.params, caveat }] : [];
  });
  const asWinner = <Model extends Choice>(model: Model): Model =>
    marked(model, winners.find(({ params }) => isDeepStrictEqual(params, model.params))?.caveat);

  function mark(result: AnyResult): AnyResult {
    if ('best' in result) return { ...result, best: marked(result.best, missingCaveat(result)) };
    if (result.kind === 'model') return asWinner(result);
    if (!('models' in result)) return result;
    const models = Object.entries<Choice>(result.models).map(([name, model]) => [name, asWinner(model)] as const);
    return { ...result, models: Object.fromEntries(models) } as AnyResult;
  }

  return Object.fromEntries(results.map(([name, result]) => [name, mark(result)]));
}

/** Partial winners are marked, and a result of a later release's kind gives way to a warning. */
export function asShown(report: Report): Report {
  const results = Object.entries(report.results);
  const unknown = results
    .filter(([, result]) => !isKnownKind(result))
    .map(([stage, { kind }]) => ({
      code: 'unknown-result',
      stage,
      message: `This version of recloom cannot show a result of the kind '${kind}'. Update recloom, or read report.json.`,
    }));
  return {
    ...report,
    results: withPartialWinners(results.filter(([, result]) => isKnownKind(result))),
    warnings: [...report.warnings, ...unknown],
  };
}
