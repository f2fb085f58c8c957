/** The schema that ships, as a validator other than zod reads it. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from '@jest/globals';
import { Ajv } from 'ajv';
import { reportSchema } from '../../report/schema.js';
import { packagePath } from '../../shared/package-path.js';
import { leakingReport } from './support/caveats.js';
import { failedReport, fullReport, HOSTILE, reportWith, sparseReport } from './support/reports.js';
import { strictFaults } from './support/strict.js';

const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));
const schema = readJson(createRequire(import.meta.url).resolve('recloom/report.schema.json'));
const validate = new Ajv({ strict: true, code: { optimize: false } }).compile(schema);
const faultsOf = (report) => (validate(JSON.parse(JSON.stringify(report))) ? [] : validate.errors);

test.each([
  ['full', fullReport()],
  ['hostile', fullReport((name) => `${name}${HOSTILE}`)],
  ['leaking', leakingReport()],
  ['sparse', sparseReport()],
  ['failed', failedReport()],
  ['real', readJson(packagePath('test/report/support/real-report.json'))],
])('the %s report is valid', (_, report) => {
  expect(faultsOf(report)).toEqual([]);
});

test.each([
  [{ kind: 'later', anything: [1] }, true],
  [{ kind: 'table', path: 'rows' }, false],
  [{ kind: 5 }, false],
  [{ rows: 5 }, false],
  ['later', false],
])('a kind of result that a later release adds passes, and a malformed result does not: %j', (one, passes) => {
  const report = reportWith({ results: { one } });
  expect([validate(report), reportSchema.safeParse(report).success]).toEqual([passes, passes]);
});

test.each(['1/root/runs/20261221-150416-04577a', '2/root/runs/20261225-004020-fb3cb0'])(
  'the stored report %s has no field that the schema lacks, and one would be found',
  (run) => {
    const report = readJson(packagePath('test/formats/roots', run, 'report.json'));
    expect(strictFaults(report)).toEqual([]);
    const [name, search] = Object.entries(report.results).find(([, { kind }]) => kind === 'search');
    report.stages[0].extra = search.best.extra = 1;
    expect(strictFaults(report)).toEqual(['/stages/0: extra', `/results/${name}/best: extra`]);
  },
);

/** The path to each different field: of a list, only the first entry's. */
function pathsIn(value, path = []) {
  if (typeof value !== 'object' || value === null) return [path];
  const keys = Array.isArray(value) ? Object.keys(value).slice(0, 1) : Object.keys(value);
  return [path, ...keys.flatMap((key) => pathsIn(value[key], [...path, key]))];
}

const at = (report, path) => path.reduce((part, key) => part[key], report);

const withError = () => JSON.parse(JSON.stringify({ ...fullReport(), error: failedReport().error }));

/** Both validators' verdicts on each way to spoil one field below a place in a report. */
function verdictsOn(report, place) {
  return pathsIn(at(report, place), place)
    .slice(1)
    .flatMap((path) => {
      const [holder, key] = [at(report, path.slice(0, -1)), path.at(-1)];
      const right = holder[key];
      return [undefined, typeof right === 'number' ? -0.5 : 'wrong'].map((wrong) => {
        if (wrong === undefined && !Array.isArray(holder)) Reflect.deleteProperty(holder, key);
        else holder[key] = wrong ?? null;
        const verdict = { path, wrong, ajv: validate(report), zod: reportSchema.safeParse(report).success };
        holder[key] = right;
        return verdict;
      });
    });
}

test('it refuses just what loadReport does, when any one field is left out or has a wrong value', () => {
  const { results, ...rest } = withError();
  results.search.trials.length = results.search.trials[0].epochs.length = 1;
  const verdicts = [
    ...verdictsOn({ ...rest, results: {} }, []),
    ...Object.values(results).flatMap((one) => verdictsOn(reportWith({ results: { one } }), ['results', 'one'])),
  ];
  expect(verdicts.filter(({ ajv, zod }) => ajv !== zod)).toEqual([]);
  expect(verdicts.filter(({ ajv }) => !ajv).length).toBeGreaterThan(verdicts.length / 2);
  expect(faultsOf(reportWith({ format: 2 }))).not.toEqual([]);
});

test('every object lets unknown fields pass', () => {
  const report = withError();
  // The keys of these are names, so a new one is a new entry.
  const NAMED = ['versions', 'results', 'metrics', 'models', 'columns', 'importance'];
  const objects = pathsIn(report)
    .filter((path) => !NAMED.includes(path.at(-1)) && path.join('.') !== 'results.indexes.indexes')
    .map((path) => at(report, path))
    .filter((part) => part?.constructor === Object);
  expect(objects.length).toBeGreaterThan(100);
  for (const object of objects) object.later = { any: ['thing'] };
  expect(faultsOf(report)).toEqual([]);
});
