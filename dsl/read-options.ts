export interface ReadOptions {
  /** `'stop'` (the default) ends the run at a bad row. `'skip'` counts bad rows and keeps them in a side file. */
  readonly onBadRows?: 'stop' | 'skip';
}

export type ParquetOptions = ReadOptions;

export type JsonLinesOptions = ReadOptions;

/** Each option overrules one thing that is otherwise detected. */
export interface CsvOptions extends ReadOptions {
  readonly separator?: string;
  readonly header?: boolean;
}
