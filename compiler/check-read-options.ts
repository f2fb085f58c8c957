import { inspect } from 'node:util';

import type { CsvOptions, JsonLinesOptions, ReadOptions } from '../dsl/read-options.js';
import { suggest } from './suggest.js';

interface Rule {
  readonly accepts: (value: unknown) => boolean;
  readonly fix: (value: unknown) => string;
}

type Rules<Options> = Readonly<Record<keyof Options, Rule>>;

function rule(wanted: string, accepts: Rule['accepts']): Rule {
  return { accepts, fix: () => `Give ${wanted}.` };
}

function oneOf(...choices: string[]): Rule {
  return {
    accepts: (value) => typeof value === 'string' && choices.includes(value),
    fix: (value) => suggest(String(value), choices),
  };
}

const flag = rule('true or false', (value) => typeof value === 'boolean');

const common: Rules<ReadOptions> = {
  onBadRows: oneOf('stop', 'skip'),
  decimal: rule("'.' or ','", (value) => value === '.' || value === ','),
  dateOrder: oneOf('dayFirst', 'monthFirst'),
  numericTime: oneOf('seconds', 'milliseconds', 'microseconds', 'nanoseconds', 'spreadsheet', 'yyyymmdd'),
  nullValues: rule(
    "a list of texts, such as ['NA', '-']",
    (value) => Array.isArray(value) && value.every((entry) => typeof entry === 'string'),
  ),
};

const jsonLines: Rules<JsonLinesOptions> = {
  ...common,
  encoding: rule("a name such as 'utf-8' or 'windows-1252'", (value) => typeof value === 'string' && value !== ''),
};

const csv: Rules<CsvOptions> = {
  ...jsonLines,
  separator: rule(
    'one or more characters, with no quote or line break among them',
    (value) => typeof value === 'string' && /^[^"\r\n]+$/.test(value),
  ),
  header: flag,
  skipLines: rule('a whole number, 0 or more', (value) => Number.isSafeInteger(value) && Number(value) >= 0),
  quotes: oneOf('doubled', 'backslash', 'none'),
  totalsRow: flag,
  trim: flag,
};

const rulesByFormat = { csv, jsonLines, parquet: common, table: common };

/** The unknown names and bad values among a source's options. */
export function checkReadOptions(
  format: keyof typeof rulesByFormat,
  options: object,
): { message: string; fix?: string }[] {
  const rules = new Map<string, Rule>(Object.entries(rulesByFormat[format]));
  return Object.entries(options).flatMap(([name, value]: [string, unknown]) => {
    const known = rules.get(name);
    if (known === undefined) {
      return [{ message: `${format}() has no option '${name}'.`, fix: suggest(name, [...rules.keys()]) }];
    }
    if (value === undefined || known.accepts(value)) return [];
    return [{ message: `The option '${name}' of ${format}() cannot be ${inspect(value)}.`, fix: known.fix(value) }];
  });
}
