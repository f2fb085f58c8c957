import { beforeAll, expect, test } from '@jest/globals';
import { rows, sql } from 'recloom';
import { collectAll, expectRows } from './support/collect.js';
import { joinedBy, looped, rowFunction } from './support/loops.js';

const NUMBERS = [-1, 0, 7, 199, 200, 5000].map((n) => ({ n }));
const numbers = rows(NUMBERS);

const swing = ({ n }, step) => ({ n: n > step ? n - 1 : n + 2 });
const allowed = rowFunction(`return ${joinedBy(' && ', 1000, (i) => `row.n !== ${i}`)}`);
const total = rowFunction(`return { n: ${joinedBy(' + ', 600, () => 'row.n')} }`);

/** Each is a table and its rows. */
const CASES = {
  '200 filters': [
    looped(200, numbers, (table, step) => table.filter((row, out) => row.n !== out, step)),
    [{ n: -1 }, { n: 200 }, { n: 5000 }],
  ],
  'a column that is derived from three uses of itself, 20 times': [
    looped(20, numbers, (table, step) => table.derive(swing, step)).filter((row) => row.n > 20),
    NUMBERS.map((row) => looped(20, row, swing)).filter((row) => row.n > 20),
  ],
  'a table that is cut in two and put together, 16 times': [
    looped(16, numbers, (table, step) => table.filter(sql`n < ${step}`).union(table.filter(sql`n >= ${step}`))),
    NUMBERS,
  ],
  '1,000 conditions': [numbers.filter(allowed), NUMBERS.filter(allowed)],
  'a sum of 600 terms': [numbers.derive(total), NUMBERS.map(total)],
};

export function loopsSuite(spark) {
  let collected;
  beforeAll(async () => {
    collected = await collectAll(
      spark,
      Object.fromEntries(Object.entries(CASES).map(([name, [table]]) => [name, table])),
    );
  });

  test.each(Object.keys(CASES))('%s', (name) => {
    expect(collected[name].length).toBeGreaterThan(0);
    expectRows(collected[name], CASES[name][1]);
  });
}
