import { setting } from '../parts.js';
import type { RankedTrial } from '../summary/trials.js';

/**
 * If the trials leave one of them by one parameter at a time: for each parameter, those that differ in it alone. A
 * chart of all trials would credit one value with what the other parameters did.
 */
export function sweepsOf(
  trials: readonly RankedTrial[],
  names: readonly string[],
): [name: string, trials: RankedTrial[]][] | undefined {
  const differences = (a: RankedTrial, b: RankedTrial): string[] =>
    names.filter((name) => setting(a.params[name]) !== setting(b.params[name]));
  const centre = trials.find((each) => trials.every((other) => differences(each, other).length <= 1));
  if (!centre || names.length < 2) return undefined;
  return names.map((name) => [name, trials.filter((each) => differences(centre, each).every((one) => one === name))]);
}
