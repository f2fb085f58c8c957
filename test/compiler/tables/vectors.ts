/** The compiler's SQL against the test vectors that also hold the Python that serves new users. */
import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from '@jest/globals';
import { fit, pipeline, popularity, rows, sql } from 'recloom';
import { MERGED_VALUE } from '../../../compiler/tables/interactions.js';
import { weightedSql } from '../../../compiler/tables/weighting.js';
import { readFolders } from './support/collect.js';
import { apart, day, interactionsOf, together } from './support/events.js';

const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));
const MERGING = readJson(new URL('../../vectors/merging.json', import.meta.url));
const WEIGHTING = readJson(new URL('../../vectors/weighting.json', import.meta.url));
const SAVED = WEIGHTING.cases.filter(({ saved }) => saved);

const events = interactionsOf(MERGING.rows.map((row) => ({ user: 'u', ...row, time: day(row.day) })));
const pairs = rows(WEIGHTING.pairs);
const declared = (weightings) => weightings.map(({ name, ...options }) => ({ name, options }));

/** The SQL of a training matrix, without the fit that would follow it. */
function weighted({ weightings }, example) {
  const query = weightedSql('SELECT user, item, value, 1 AS events FROM @', declared(weightings));
  const text = `SELECT ${example} AS example, user, item, value FROM (${query})`.split('@');
  const columns = { example: 'int', user: 'int', item: 'int', value: 'double' };
  return sql(Object.assign(text, { raw: text }), pairs).table(columns);
}

function fitted({ weightings }) {
  const plain = pairs.interactions({ user: 'user', item: 'item', value: 'value' });
  const train = declared(weightings).reduce((each, { name, options }) => each.weigh(name, options), plain);
  return fit(popularity(), train);
}

export function vectorsSuite(spark) {
  let results, tables;
  beforeAll(async () => {
    ({ results } = await spark.run(
      pipeline('vectors', {
        merged: together(Object.fromEntries(Object.keys(MERGED_VALUE).map((rule) => [rule, events.merge(rule)]))),
        weighted: WEIGHTING.cases.map(weighted).reduce((a, b) => a.union(b)),
        ...Object.fromEntries(SAVED.map((each) => [each.name, fitted(each)])),
      }),
    ));
    tables = await readFolders({ merged: results.merged.path, weighted: results.weighted.path });
  });

  test.each(Object.keys(MERGED_VALUE))("merge('%s')", (rule) => {
    const values = apart(tables.merged)[rule].map(({ item, value }) => [item, value]);
    expect(Object.fromEntries(values)).toEqual(MERGING.merged[rule]);
  });

  test.each(WEIGHTING.cases.map(({ name, values }, example) => [name, values, example]))('%s', (_, values, example) => {
    const expected = WEIGHTING.pairs.map((pair, at) => ({ example, ...pair, value: expect.closeTo(values[at], 7) }));
    expect(tables.weighted.filter((row) => row.example === example)).toEqual(expected);
  });

  test.each(SAVED)('a model saves the settings of $name', ({ name, saved }) => {
    const close = (each) => (each.meanLength ? { ...each, meanLength: expect.closeTo(each.meanLength, 9) } : each);
    expect(readJson(`${results[name].path}/recloom.json`).weightings).toEqual(saved.map(close));
  });
}
