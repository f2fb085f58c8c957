import { z } from 'zod';
import { fact, fields, measured } from '../compare/outline.js';
import { text } from '../document/parts.js';
import { counted } from '../format.js';
import type { ResultKind } from './kind.js';
import * as is from './schemas.js';

export interface TableResult {
  readonly kind: 'table';
  readonly rows: number;
  /** A folder of Parquet files under the root. */
  readonly path: string;
}

export interface ExportResult {
  readonly kind: 'export';
  readonly rows: number;
  readonly path: string;
  readonly format: 'parquet' | 'csv';
}

export const table: ResultKind<TableResult> = {
  schema: is.exactly<TableResult>()({ kind: z.literal('table'), rows: is.count, path: z.string() }),
  output: ({ rows, path }) => ({ rows, format: 'parquet', path }),
  terminal: ({ rows, path }) => [counted(rows, 'row'), text(path)],
  outline: ({ rows }) => fields({ rows: measured(rows) }),
};

export const exported: ResultKind<ExportResult> = {
  schema: is.exactly<ExportResult>()({
    kind: z.literal('export'),
    rows: is.count,
    path: z.string(),
    format: z.enum(['parquet', 'csv']),
  }),
  output: (result) => result,
  terminal: ({ rows, path }) => [counted(rows, 'row'), text(path)],
  outline: ({ rows, path, format }) => fields({ rows: measured(rows), path: fact(path), format: fact(format) }),
};
