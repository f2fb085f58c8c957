/** What differs between two runs. Times, reuse, lines of code and places under the root are no differences. */
import { ownCaveats } from '../caveats.js';
import { isKnownKind, kindOf } from '../kinds/registry.js';
import { asShown } from '../shown.js';
import type { InputReport, Report, StageReport } from '../types.js';
import { branch, type Difference, differences, each, fact, fields, measured, type Outline } from './outline.js';

/** This warning quotes measured speeds, so it differs between equal runs. */
const TIMED_WARNING = 'exact-is-faster';

/** Entries that share a name become one list. */
function gathered(entries: readonly (readonly [string, string | number])[]): Outline {
  const lists = new Map<string, (string | number)[]>();
  for (const [name, value] of entries) lists.set(name, [...(lists.get(name) ?? []), value].sort());
  return branch([...lists].map(([name, values]) => [name, fact(values.length === 1 ? values[0] : values)]));
}

function input({ path, files }: InputReport): Outline {
  const found = files && { files: measured(files.count), bytes: measured(files.bytes), modified: fact(files.modified) };
  return fields({ path: fact(path), ...found }, path);
}

function stage({ status, rows, path, inputs, versions = {} }: StageReport, other?: StageReport): Outline {
  if (status !== 'ran' && status !== 'reused') return fact(status);
  const [, key] = /\/stages\/([\da-f]{32})\/[^/]+$/.exec(path ?? '') ?? [];
  // A stage without a folder, such as a search, counts its trials as rows, and its result shows those.
  const work = key === undefined ? { inputs: fact(inputs.toSorted()) } : { key: fact(key), rows: measured(rows) };
  // A version that only one run recorded may well be the same.
  const recorded = Object.entries(versions).filter(([name]) => other?.versions?.[name] !== undefined);
  return fields({ ...work, versions: each(Object.fromEntries(recorded), fact) }, 'done');
}

function outline(report: Report, other: Report): Outline {
  const { error } = report;
  // A run that found everything stored never started Spark, and so does not know its version.
  const versions = Object.entries(report.versions).filter(([name]) => name !== 'spark' || 'spark' in other.versions);
  const shown = asShown(report).results;
  const results = Object.entries(report.results).map(([name, result]) => {
    const counterpart = other.results[name];
    if (counterpart?.kind !== result.kind) return [name, fact(result.kind)] as const;
    if (!isKnownKind(result.kind)) return [name, { ...fields({}), details: result }] as const;
    const marked = shown[name] ?? result;
    return [name, { ...kindOf(result).outline(marked, counterpart), ...ownCaveats(marked) }] as const;
  });
  const otherStages = new Map(other.stages.map((one) => [one.name, one]));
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
    stages: branch(report.stages.map((one) => [one.name, stage(one, otherStages.get(one.name))])),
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
