import { NODE, REPORT_ENTRY } from './hidden.js';
import { type ExportNode, node, type TableNode } from './nodes.js';
import type { ReportEntry } from './result.js';

export interface ExportOptions {
  /** By default CSV for a path that ends in `.csv`, and otherwise Parquet. */
  readonly format?: 'parquet' | 'csv';
}

export interface Export {
  readonly [NODE]: ExportNode;
  readonly [REPORT_ENTRY]: ReportEntry<'export'>;
}

export function exportRows(input: TableNode, path: string, options: ExportOptions): Export {
  return Object.freeze({
    [REPORT_ENTRY]: { kind: 'export' as const },
    [NODE]: node('export', { input, path, options: { ...options } }),
  });
}
