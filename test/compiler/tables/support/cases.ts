import { beforeAll, expect, test } from '@jest/globals';
import { collectAll, expectRows, sqlOf } from './collect.js';

/** A test for each `[table, text that its job holds, its rows]`. One run collects them all. */
export function testCases(spark, cases) {
  let collected;
  beforeAll(async () => {
    collected = await collectAll(
      spark,
      Object.fromEntries(Object.entries(cases).map(([name, [table]]) => [name, table])),
    );
  });

  test.each(Object.keys(cases))('%s', (name) => {
    const [table, text, expected] = cases[name];
    expect(sqlOf(table)).toContain(text);
    expectRows(collected[name], expected);
  });
}
