import type { Cell, Columns, RowOf } from './columns.js';
import { assertArray } from './kinds.js';
import { node, type SourceFormat } from './nodes.js';
import type { CsvOptions, JsonLinesOptions, ParquetOptions, ReadOptions } from './read-options.js';
import type { Stored } from './row-types.js';
import { Table } from './table.js';

function source<Row>(format: SourceFormat, path: string, columns: Columns, options: ReadOptions): Table<Row> {
  return new Table(node('source', { format, path, columns, options: { ...options } }));
}

/**
 * Delimited text in a file, folder or glob. The separator, header and encoding are detected.
 *
 * @example csv('plays.csv', { user: 'string', artist: 'string', plays: 'int', country: 'string?' })
 */
export function csv<const C extends Columns>(path: string, columns: C, options: CsvOptions = {}): Table<RowOf<C>> {
  return source('csv', path, columns, options);
}

/** Parquet in a file, folder or glob. Only the given columns are read, converted to the given types. */
export function parquet<const C extends Columns>(
  path: string,
  columns: C,
  options: ParquetOptions = {},
): Table<RowOf<C>> {
  return source('parquet', path, columns, options);
}

/** One JSON object a line. A column such as `'author.name'` reaches a nested field. */
export function jsonLines<const C extends Columns>(
  path: string,
  columns: C,
  options: JsonLinesOptions = {},
): Table<RowOf<C>> {
  return source('jsonLines', path, columns, options);
}

/** A table in the cluster's catalog, such as `'db.plays'`. */
export function table<const C extends Columns>(name: string, columns: C, options: ReadOptions = {}): Table<RowOf<C>> {
  return source('table', name, columns, options);
}

/** Rows written into the job itself, for tests and small look-ups. Without `columns`, types follow from the values. */
export function rows<Row extends { [Key in keyof Row]: Cell | undefined }>(values: readonly Row[]): Table<Stored<Row>>;
export function rows<const C extends Columns>(values: readonly NoInfer<RowOf<C>>[], columns: C): Table<RowOf<C>>;
export function rows(values: readonly Record<string, unknown>[], columns?: Columns): object {
  assertArray('The first argument of rows', values);
  return new Table(node('rows', { rows: values, columns }));
}
