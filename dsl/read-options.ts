/** Apart from `onBadRows`, each option overrides one thing that is otherwise detected. */
export interface ReadOptions {
  /** `'stop'` (the default) ends the run at a bad row. `'skip'` counts bad rows and keeps them in a side file. */
  readonly onBadRows?: 'stop' | 'skip';
  /** The decimal mark of numbers that are stored as text. The other mark then groups thousands. */
  readonly decimal?: '.' | ',';
  /** How to read a date such as 01/02/2024. */
  readonly dateOrder?: 'dayFirst' | 'monthFirst';
  /** What a number in a timestamp column is: Unix time, a spreadsheet's day count, or digits such as 20240131. */
  readonly numericTime?: 'seconds' | 'milliseconds' | 'microseconds' | 'nanoseconds' | 'spreadsheet' | 'yyyymmdd';
  /** The texts that mean null, in every column. They replace the usual ones, such as `NA` in a column of numbers. */
  readonly nullValues?: readonly string[];
}

export type ParquetOptions = ReadOptions;

export interface JsonLinesOptions extends ReadOptions {
  /** Such as `'utf-8'`, `'utf-16'`, `'windows-1251'` or `'shift_jis'`. */
  readonly encoding?: string;
}

export interface CsvOptions extends JsonLinesOptions {
  /** The text between fields. `' '` stands for any run of spaces. */
  readonly separator?: string;
  /** Whether a line names the columns. Without one, they match by position. */
  readonly header?: boolean;
  /** How many lines stand above the header, or above the first row if there is no header. */
  readonly skipLines?: number;
  /** How a quote is written inside a quoted field: `""` or `\"`. With `'none'`, quotes are ordinary text. */
  readonly quotes?: 'doubled' | 'backslash' | 'none';
  /** Whether the last row holds totals, and is left out. */
  readonly totalsRow?: boolean;
  /** `false` keeps the spaces around text values. */
  readonly trim?: boolean;
}
