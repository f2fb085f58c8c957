import type { ExportNode, TableNode } from './graph.js';
import { NODE } from './hidden.js';
import { node } from './node.js';

export interface ExportOptions {
  /** By default CSV for a path that ends in `.csv`, and otherwise Parquet. */
  readonly format?: 'parquet' | 'csv';
}

export interface Export {
  readonly [NODE]: ExportNode;
}

export function exportRows(input: TableNode, path: string, options: ExportOptions): Export {
  return Object.freeze({ [NODE]: node('export', { input, path, options: { ...options } }) });
}
