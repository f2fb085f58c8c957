import type { DescribedColumn, Description } from '../inspect/description.js';
import { COUNT_NAME, normalizeName, RATING_NAME } from './names.js';

export type Feedback = 'implicit' | 'explicit';

const MAX_RATING = 10;

/** Whether the values are ratings, to be predicted, or signs of interest, to be ranked by. */
export function guessFeedback(
  value: DescribedColumn | undefined,
  { firstRows }: Description,
): { feedback: Feedback; reason: string } {
  if (!value) return { feedback: 'implicit', reason: 'there are no ratings' };
  if (value.distinct <= 2) return { feedback: 'implicit', reason: 'one or two values make no scale' };
  const [name, min, max] = [normalizeName(value.name), Number(value.min), Number(value.max)];
  const range = `from ${min} to ${max}`;

  // Small counts fit a scale too, but most of them are 1.
  const mostlyOnes = 2 * firstRows.filter((row) => row[value.name] === 1).length > firstRows.length;
  const onScale = Math.max(-min, max) <= MAX_RATING && !mostlyOnes;
  return !COUNT_NAME.test(name) && (RATING_NAME.test(name) || onScale)
    ? { feedback: 'explicit', reason: `the values look like ratings, ${range}` }
    : { feedback: 'implicit', reason: `the values look like amounts, ${range}` };
}
