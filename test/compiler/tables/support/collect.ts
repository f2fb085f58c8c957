import { expect } from '@jest/globals';
import { execa } from 'execa';
import { compile, pipeline } from 'recloom';
import { ensurePython } from '../../../../cluster/python/environment.js';
import { typedRows } from '../../../../runner/testing/typed-rows.js';
import { packagePath } from '../../../../shared/package-path.js';

const READ = `
import json, sys
from recloom_jobs.runtimes.spark.resident import _read_rows
print(json.dumps([_read_rows(folder) for folder in sys.argv[1:]]))`;

/** The rows of each named folder of Parquet, sorted, without a Spark job. */
export async function readFolders(folders) {
  const { executable, env } = await ensurePython({ notify: () => undefined });
  const args = ['-c', READ, ...Object.values(folders)];
  const { stdout } = await execa(executable, args, { env: { ...env, PYTHONPATH: packagePath('jobs') } });
  const tables = JSON.parse(stdout).map(typedRows);
  return Object.fromEntries(Object.keys(folders).map((name, index) => [name, tables[index]]));
}

/** The rows of many tables from one run. */
export async function collectAll(spark, tables, options = {}) {
  const { results } = await spark.run(pipeline('tables', tables), options);
  return readFolders(Object.fromEntries(Object.keys(tables).map((name) => [name, results[name].path])));
}

export function failureOf(spark, result, options = {}) {
  return spark.run(pipeline('failing', { result }), options).then(
    () => 'It did not fail.',
    (error) => error.report?.error ?? error,
  );
}

/** The job's text, with each run of white space as one space. */
export const sqlOf = (table) => compile(pipeline('sql', { table })).script.replace(/\s+/g, ' ');

export const keyOf = (row) =>
  JSON.stringify(Object.entries(row).sort(), (_, value) => (typeof value === 'bigint' ? `${value}n` : value));

export function expectRows(actual, expected) {
  expect(actual.map(keyOf).sort()).toEqual(expected.map(keyOf).sort());
}

export function groups(rows, key) {
  const grouped = new Map();
  for (const row of rows) grouped.set(key(row), [...(grouped.get(key(row)) ?? []), row]);
  return [...grouped.values()];
}

export const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** Within four standard deviations of a binomial count. */
export function expectShare(count, total, share) {
  expect(Math.abs(count - total * share)).toBeLessThan(4 * Math.sqrt(total * share * (1 - share)));
}
