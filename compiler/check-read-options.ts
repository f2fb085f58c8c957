import type { SourceFormat } from '../dsl/nodes.js';
import type { CsvOptions, JsonLinesOptions, ReadOptions } from '../dsl/read-options.js';
import { type Fault, flag, oneOf, optional, type Rules, text, wholeNumber } from '../dsl/rules.js';
import { checkOptions } from './checks.js';

const common: Rules<ReadOptions> = {
  onBadRows: oneOf('stop', 'skip'),
  decimal: oneOf('.', ','),
  dateOrder: oneOf('dayFirst', 'monthFirst'),
  numericTime: oneOf('seconds', 'milliseconds', 'microseconds', 'nanoseconds', 'spreadsheet', 'yyyymmdd'),
  nullValues: {
    expected: "a list of texts, such as ['NA', '-']",
    accepts: (value) => Array.isArray(value) && value.every((entry) => typeof entry === 'string'),
  },
};

const jsonLines: Rules<JsonLinesOptions> = {
  ...common,
  encoding: { ...text, expected: "a name such as 'utf-8' or 'windows-1252'" },
};

const csv: Rules<CsvOptions> = {
  ...jsonLines,
  separator: {
    expected: 'one or more characters, with no quote or line break among them',
    accepts: (value) => typeof value === 'string' && /^[^"\r\n]+$/.test(value),
  },
  header: flag,
  skipLines: wholeNumber(0),
  quotes: oneOf('doubled', 'backslash', 'none'),
  totalsRow: flag,
  trim: flag,
};

const RULES: Readonly<Record<SourceFormat, Rules>> = { csv, jsonLines, parquet: common, table: common };

/** The unknown names and bad values among a source's options. */
export function checkReadOptions(format: SourceFormat, options: object): Fault[] {
  const rules = Object.entries(RULES[format]).map(([name, rule]) => [name, optional(rule)] as const);
  return checkOptions(format, options, Object.fromEntries(rules));
}
