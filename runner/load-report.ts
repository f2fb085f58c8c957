import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Pipeline } from '../dsl/pipeline.js';
import { readReportFile } from '../report/read.js';
import type { Report, ReportOf } from '../report/types.js';
import { assertReportMatchesPipeline } from './report-matches.js';

/** Reads and validates a `report.json`, or the one in a run's folder. It rejects with an error that has a `code`. */
export function loadReport(path: string): Promise<Report>;
/** The same, typed as this pipeline's. Its name, results, models, indexes and metrics must be in the report. */
export function loadReport<P extends Pipeline>(path: string, pipeline: P): Promise<ReportOf<P>>;
export async function loadReport(path: string, pipeline?: Pipeline): Promise<Report<unknown>> {
  const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
  const file = isFolder ? join(path, 'report.json') : path;
  const report = await readReportFile(file);
  if (pipeline) assertReportMatchesPipeline(report, pipeline, file);
  return report;
}
