/** What differs between two runs. Times, reuse, lines of code and places under the root are no differences. */
import type { AnyResult, ModelResult } from '../results.js';
import { isKnownKind } from '../schema.js';
import { asShown } from '../shown.js';
import type { InputReport, Report, StageReport } from '../types.js';
import { embedding, graph, profile, scaling } from './analyses.js';
import { branch, type Difference, differences, each, fact, fields, figure, type Outline } from './outline.js';
import { type AnySearch, evaluation, indexes, regressionEvaluation, search } from './scores.js';

/** It follows from measured speeds, and quotes them. */
const TIMED_WARNING = 'exact-is-faster';

/** Entries that share a name become one list. */
function gathered(entries: readonly (readonly [string, string | number])[]): Outline {
  const lists = new Map<string, (string | number)[]>();
  for (const [name, value] of entries) lists.set(name, [...(lists.get(name) ?? []), value].sort());
  return branch([...lists].map(([name, values]) => [name, fact(values.length === 1 ? values[0] : values)]));
}

function input({ path, files }: InputReport): Outline {
  const found = files && { files: figure(files.count), bytes: figure(files.bytes), modified: fact(files.modified) };
  return fields({ path: fact(path), ...found }, path);
}

function stage({ status, rows, path, inputs, versions = {} }: StageReport, twin?: StageReport): Outline {
  if (status !== 'ran' && status !== 'reused') return fact(status);
  const [, key] = /\/stages\/([\da-f]{32})\/[^/]+$/.exec(path ?? '') ?? [];
  // A stage without a folder, such as a search, counts its trials as rows, and its result shows those.
  const work = key === undefined ? { inputs: fact(inputs.toSorted()) } : { key: fact(key), rows: figure(rows) };
  // A version that only one run recorded may well be the same.
  const recorded = Object.entries(versions).filter(([name]) => twin?.versions?.[name] !== undefined);
  return fields({ ...work, versions: each(Object.fromEntries(recorded), fact) }, 'done');
}

function model({ params, engine, rank, users, items, samples, caveats }: ModelResult): Outline {
  const sizes = { rank: fact(rank), users: figure(users), items: figure(items) };
  return { ...fields({ params: each(params, fact), engine: fact(engine), ...sizes }), details: samples, caveats };
}

function contents(result: AnyResult, other: AnyResult): Outline {
  switch (result.kind) {
    case 'search':
    case 'regressionSearch':
      return fields(search(result, other as AnySearch));
    case 'evaluation':
      return fields(evaluation(result));
    case 'regressionEvaluation':
      return fields(regressionEvaluation(result));
    case 'indexes':
      return { ...fields(indexes(result)), caveats: result.caveats };
    case 'model':
      return model(result);
    case 'profile':
      return profile(result);
    case 'graph':
      return graph(result);
    case 'embedding':
      return embedding(result);
    case 'scaling':
      return scaling(result);
    case 'table':
      return fields({ rows: figure(result.rows) });
    case 'export':
      return fields({ rows: figure(result.rows), path: fact(result.path), format: fact(result.format) });
  }
}

function outline(report: Report, other: Report): Outline {
  const { error } = report;
  // A run that found everything stored never started Spark, and so does not know its version.
  const versions = Object.entries(report.versions).filter(([name]) => name !== 'spark' || 'spark' in other.versions);
  const shown = asShown(report).results;
  const results = Object.entries(report.results).map(([name, result]) => {
    const twin = other.results[name];
    if (twin?.kind !== result.kind) return [name, fact(result.kind)] as const;
    return [
      name,
      isKnownKind(result) ? contents(shown[name] ?? result, twin) : { ...fields({}), details: result },
    ] as const;
  });
  const twins = new Map(other.stages.map((one) => [one.name, one]));
  const run = fields({
    pipeline: fact(report.pipeline),
    status: fact(report.status),
    error: error && fact([error.stage ?? [], error.code, error.message].flat().join(': ')),
  });
  // A run whose job never began has recorded nothing else, which is not the same as having had nothing.
  if ([report, other].some(({ status, stages }) => status !== 'succeeded' && stages.length === 0))
    return fields({ run });
  return fields({
    run,
    params: each(report.params, fact),
    inputs: branch(report.inputs.map((source) => [source.stage, input(source)])),
    seeds: gathered(report.seeds.map(({ stage, of, seed }) => [`${stage}: ${of}`, seed])),
    versions: each(Object.fromEntries(versions), fact),
    stages: branch(report.stages.map((one) => [one.name, stage(one, twins.get(one.name))])),
    results: branch(results),
    warnings: gathered(
      report.warnings
        .filter(({ code }) => code !== TIMED_WARNING)
        .map(({ stage, code, message }) => [[stage ?? [], code].flat().join(': '), message]),
    ),
  });
}

export function compareReports(a: Report, b: Report): Difference[] {
  return differences(outline(a, b), outline(b, a));
}
