const LONGEST_TEXT = 28;

export function formatShare(share: number): string {
  return share.toLocaleString('en-US', { style: 'percent', maximumSignificantDigits: 3 });
}

/** A value from the data: whole numbers in full, others to four digits. */
export function formatValue(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e16 || (size > 0 && size < 1e-4)) return value.toExponential(3);
  const digits = size >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 };
  // Four digits may be a year.
  return value.toLocaleString('en-US', { ...digits, useGrouping: size >= 10_000 });
}

export function shortened(text: string): string {
  const characters = Array.from(text);
  return characters.length > LONGEST_TEXT ? `${characters.slice(0, LONGEST_TEXT - 1).join('')}…` : text;
}
