import { counted } from '../../report/format.js';
import { printable, textTable } from '../../report/text-table.js';
import type { Description } from './description.js';
import { withFlagNames } from './read-flags.js';

const MAX_CELL_WIDTH = 40;
const FORMATS = { csv: 'delimited text', jsonLines: 'JSON Lines', parquet: 'Parquet' };
const SEPARATORS = new Map([
  ['\t', 'tab'],
  [' ', 'spaces'],
]);

function cell(value: unknown): string {
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return text.length > MAX_CELL_WIDTH ? `${text.slice(0, MAX_CELL_WIDTH - 1).replace(/\p{Cs}$/u, '')}…` : text;
}

/** The columns and first rows, which do not depend on the file's format. */
export function contentsView({ columns, rows, firstRows }: Description): string[] {
  const table = textTable([
    columns.map(({ name }) => name),
    columns.map(({ type }) => type),
    ...firstRows.map((row) => columns.map(({ name }) => cell(row[name]))),
  ]);
  const shown = rows > firstRows.length ? ` (the first ${firstRows.length} are shown)` : '';
  return [...table, '', `${counted(rows, 'row')}, ${counted(columns.length, 'column')}${shown}`];
}

/** The file's detected format, and the detector's warnings. */
export function formView(file: Description): string[] {
  const { separator, header, guesses } = file;
  const facts = {
    format: file.files > 1 ? `${FORMATS[file.format]}, in ${file.files} files` : FORMATS[file.format],
    compression: guesses.compression,
    encoding: file.encoding,
    separator: separator && (SEPARATORS.get(separator) ?? `'${separator}'`),
    header: header !== null && (header ? 'yes' : 'no'),
    'lines skipped': guesses.skipLines,
    'totals row': guesses.totalsRow && 'yes',
    quotes: guesses.quotes,
    'decimal mark': guesses.decimal === ',' && "','",
    'date order': guesses.dateOrder,
    'numeric times': file.columns
      .flatMap(({ name, numericTime }) => (numericTime === undefined ? [] : `${name} in ${numericTime}`))
      .join(', '),
    'types from': file.inferredFromRows < file.rows && `the first ${counted(file.inferredFromRows, 'row')}`,
  };
  return [
    ...textTable(Object.entries(facts).flatMap(([name, fact]) => (fact ? [[`${name}:`, String(fact)]] : []))),
    ...file.warnings.map(({ message }) => `warning: ${printable(withFlagNames(message))}`),
  ];
}
