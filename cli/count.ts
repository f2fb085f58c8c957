import { InvalidArgumentError } from 'commander';

/** Parses a flag's whole number. */
export function countFrom(least: number): (text: string) => number {
  return (text) => {
    const count = /^\d+$/.test(text) ? Number(text) : -Infinity;
    if (count < least) throw new InvalidArgumentError(`Give a whole number of ${least} or more.`);
    if (!Number.isSafeInteger(count)) throw new InvalidArgumentError(`Give at most ${Number.MAX_SAFE_INTEGER}.`);
    return count;
  };
}
