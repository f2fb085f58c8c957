import type { ExportNode, TableNode } from './graph.js';
import { node } from './node.js';

export interface ExportOptions {
  /** By default CSV for a path that ends in `.csv`, and otherwise Parquet. */
  readonly format?: 'parquet' | 'csv';
}

export interface Export {
  readonly node: ExportNode;
}

export function exportRows(input: TableNode, path: string, options: ExportOptions): Export {
  return Object.freeze({ node: node('export', { input, path, options: { ...options } }) });
}
