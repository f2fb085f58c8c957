/** Checks a report against what `ReportOf` promises for a pipeline. A report may hold more than that. */
import type { ResultNode } from '../dsl/nodes.js';
import { NODE } from '../dsl/hidden.js';
import type { Params, ParamValue, Pipeline } from '../dsl/pipeline.js';
import type { AnyResult } from '../report/results.js';
import type { Report } from '../report/types.js';
import { ReportError } from '../report/report-error.js';

interface Shape {
  readonly kind: AnyResult['kind'];
  /** The names of its models or indexes. */
  readonly entrants?: object;
  readonly metrics?: readonly unknown[];
}

function promisedBy(node: ResultNode): Shape {
  switch (node.kind) {
    case 'search':
    case 'regressionSearch':
      return { kind: node.kind, metrics: [node.options.select, node.options.metrics ?? []].flat() };
    case 'evaluation':
    case 'scaling':
      return { kind: node.kind, entrants: node.models, metrics: [node.metrics].flat() };
    case 'regressionEvaluation':
      return { kind: node.kind, entrants: node.models, metrics: [node.options.metrics].flat() };
    case 'indexComparison':
      return { kind: 'indexes', entrants: node.indexes, metrics: [node.metrics ?? []].flat() };
    case 'fit':
    case 'loadModel':
      return { kind: 'model' };
    case 'profile':
    case 'graph':
    case 'embedding':
    case 'export':
      return { kind: node.kind };
    default:
      return { kind: 'table' };
  }
}

function heldBy(result: AnyResult): Shape {
  const { kind } = result;
  const metricsOf = (scored?: { readonly metrics: object }): string[] => Object.keys(scored?.metrics ?? {});
  switch (kind) {
    case 'search':
    case 'regressionSearch':
      return { kind, metrics: metricsOf(result.best) };
    case 'evaluation':
      return { kind, entrants: result.models, metrics: metricsOf(Object.values(result.models)[0]) };
    case 'regressionEvaluation':
      return { kind, entrants: result.models, metrics: metricsOf(result.mean) };
    case 'scaling':
      return { kind, entrants: result.models, metrics: metricsOf(Object.values(result.models)[0]?.points[0]) };
    case 'indexes':
      return { kind, entrants: result.indexes, metrics: metricsOf(result.exact) };
    default:
      return { kind };
  }
}

function faultsOf(name: string, promised: Shape, held: Shape): string[] {
  if (promised.kind !== held.kind) return [`'${name}' is of the kind ${held.kind}, not ${promised.kind}`];
  const entrants = Object.keys(promised.entrants ?? {}).filter((each) => !Object.hasOwn(held.entrants ?? {}, each));
  const metrics = [...new Set(promised.metrics)].filter((each) => !held.metrics?.includes(each));
  return [
    ...entrants.map((each) => `'${name}' has no ${held.kind === 'indexes' ? 'index' : 'model'} '${each}'`),
    ...metrics.map((each) => `'${name}' has no metric '${String(each)}'`),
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

export function checkPromises(report: Report, pipeline: Pipeline, file: string): void {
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
  const faults = declared.flatMap(([name, { [NODE]: node }]) => {
    const result = results.get(name);
    return result ? faultsOf(name, promisedBy(node), heldBy(result)) : [];
  });
  if (absent.length + faults.length === 0) return;
  const message = `${file} does not fit '${pipeline.name}' as it is now: ${[...absent, ...faults].join('; ')}.`;
  throw new ReportError('report-mismatch', message, fix);
}
