/** Checks that a report holds what `ReportOf` says of a pipeline. It may hold more than that. */
import type { Params, ParamValue, Pipeline } from '../dsl/pipeline.js';
import { type ReportEntry, reportEntryOf } from '../dsl/result.js';
import { type AnyResult, kindOf } from '../report/kinds/registry.js';
import { ReportError } from '../report/report-error.js';
import type { Report } from '../report/types.js';

function mismatches(name: string, declared: ReportEntry, result: AnyResult): string[] {
  if (declared.kind !== result.kind) return [`'${name}' is of the kind ${result.kind}, not ${declared.kind}`];
  const { metrics = [], entries = { noun: 'entry', byName: {} } } = kindOf(result).contents?.(result) ?? {};
  const absentNames = (declared.names ?? []).filter((each) => !Object.hasOwn(entries.byName, each));
  const absentMetrics = [...new Set(declared.metrics)].map(String).filter((each) => !metrics.includes(each));
  return [
    ...absentNames.map((each) => `'${name}' has no ${entries.noun} '${each}'`),
    ...absentMetrics.map((each) => `'${name}' has no metric '${each}'`),
  ];
}

/** A parameter as the run had it. The default stands in for one that is new, has another type or was a secret. */
function asGiven(stored: unknown, fallback: ParamValue): ParamValue {
  if (typeof fallback !== 'object') {
    return typeof stored === typeof fallback && stored !== '[hidden]' ? (stored as ParamValue) : fallback;
  }
  if ('getTime' in fallback) return typeof stored === 'string' ? new Date(stored) : fallback;
  return Array.isArray(stored) ? (stored as ParamValue) : fallback;
}

export function assertReportMatchesPipeline(report: Report, pipeline: Pipeline, file: string): void {
  const fix = 'Load it without the pipeline, or load another run.';
  if (report.pipeline !== pipeline.name) {
    throw new ReportError('report-mismatch', `${file} is of '${report.pipeline}', not of '${pipeline.name}'.`, fix);
  }
  const params: Params = Object.fromEntries(
    Object.entries(pipeline.defaults).map(([name, fallback]) => [name, asGiven(report.params[name], fallback)]),
  );
  const results = new Map(Object.entries(report.results));
  const declared = Object.entries(pipeline.build(params));
  const absent = declared.filter(([name]) => !results.has(name)).map(([name]) => `it has no result '${name}'`);
  if (absent.length > 0 && report.status !== 'succeeded') {
    const message = `${file} is of a run that did not finish (${report.status}): ${absent.join('; ')}.`;
    throw new ReportError('report-incomplete', message, 'Load it without the pipeline, to see what did finish.');
  }
  const faults = declared.flatMap(([name, each]) => {
    const result = results.get(name);
    return result ? mismatches(name, reportEntryOf(each), result) : [];
  });
  if (absent.length + faults.length === 0) return;
  const message = `${file} does not fit '${pipeline.name}' as it is now: ${[...absent, ...faults].join('; ')}.`;
  throw new ReportError('report-mismatch', message, fix);
}
