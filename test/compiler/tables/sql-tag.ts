import { expect, test } from '@jest/globals';
import { pipeline, rows, sql } from 'recloom';
import { testCases } from './support/cases.js';
import { failureOf } from './support/collect.js';

const SONGS = [
  { id: 1, title: 'a1', year: 1999 },
  { id: 2, title: 'd', year: null },
  { id: 3, title: "it's", year: 2020 },
];
const songs = rows(SONGS);
const liked = rows([{ id: 2 }, { id: 3 }]);

const ODD = [
  "it's",
  '"""',
  'a`b',
  '100%s',
  '${x}',
  '{}',
  '{{main}}',
  'a\n \n  b',
  'a\r\nb',
  'back\\',
  '名前 é😀',
  '__proto__',
  'constructor',
  'a.b',
  'x -- y',
  'user',
  'User',
  'input',
];
const oddRow = Object.fromEntries(ODD.map((name) => [name, name]));
const each = (value) => Object.fromEntries(ODD.map((name) => [name, value(name)]));
const odd = rows([oddRow]);

const CASES = {
  'a condition with a list': [
    songs.filter(sql`title IN (${['d', "it's"]}) AND length(${'${spark.master}'}) = 15`),
    "WHERE (title IN ('d', 'it\\\\'s')",
    SONGS.slice(1),
  ],
  'a backslash is as Spark reads it': [songs.filter(sql`\`title\` RLIKE r'\d'`), "`title` RLIKE r'\\\\d'", [SONGS[0]]],
  'a table and more sql within sql': [
    songs.filter(sql`id IN (SELECT id FROM ${liked}) AND ${sql`year -${-1} > 0 -- known`} AND id > 0`),
    'id IN (SELECT id FROM input_2) AND year -(-1) > 0',
    [SONGS[2]],
  ],
  columns: [
    songs.derive({
      year: sql`year + ${0.5}`.as('double?'),
      big: sql`${2n ** 60n} + id`.as('long'),
      at: sql`${new Date(5)}`.as('timestamp'),
    }),
    'CAST((year + 0.5D) AS DOUBLE) AS `year`',
    SONGS.map((row) => ({
      ...row,
      year: row.year && row.year + 0.5,
      big: 2n ** 60n + BigInt(row.id),
      at: new Date(5),
    })),
  ],
  'a query': [
    sql`
      WITH known AS (SELECT * FROM ${songs} JOIN ${liked} USING (id))
      SELECT title, rank() OVER (ORDER BY id DESC) AS place, 0 AS spare FROM known`.table({
      place: 'int',
      title: 'string',
    }),
    'SELECT * FROM input_1 JOIN input_2 USING (id)',
    [
      { place: 1, title: "it's" },
      { place: 2, title: 'd' },
    ],
  ],
  'odd names and values through every step': [
    odd
      .rename(Object.fromEntries(ODD.map((name, index) => [name, ODD.at(index - 1)])))
      .derive(each((name) => sql`${name}`.as('string')))
      .select(...ODD)
      .filter((row, names) => names.includes(row['a`b']), ODD)
      .join(odd, { on: ODD })
      .union(odd)
      .groupBy(...ODD.slice(1))
      .aggregate({ [ODD[0]]: { max: ODD[0] } }),
    '`a``b`',
    [oddRow],
  ],
};

export function sqlTagSuite(spark) {
  testCases(spark, CASES);

  test('odd names of pipelines, results and parameters come back in the report', async () => {
    const names = ODD.filter((name) => name !== '__proto__');
    const [defaults, results] = [(name) => name, () => liked].map((value) =>
      Object.fromEntries(names.map((name) => [name, value(name)])),
    );
    const report = await spark.run(pipeline(ODD.join(), defaults, () => results));
    expect(report).toMatchObject({ pipeline: ODD.join(), params: defaults });
    expect(Object.keys(report.results)).toEqual(names);
  });

  test('parameters keep their types on the way to the rows', async () => {
    const study = pipeline('params', { least: 0, titles: ['x'], strict: false, from: new Date(0) }, (params) => ({
      kept: songs.filter(
        sql`id > ${params.least} AND title IN (${params.titles}) AND ${params.strict} AND year(${params.from}) = 2024`,
      ),
    }));
    const params = { titles: ['a1', 'd'], strict: true, from: new Date('2024-01-01') };
    const report = await spark.run(study, { params });
    expect(report.results.kept.rows).toBe(2);
    expect(report.params).toEqual({ ...params, least: 0, from: '2024-01-01T00:00:00.000Z' });
  });

  test.each([
    ['wrong syntax', songs.filter(sql`id >`), 'invalid-sql', 'Syntax error'],
    ['an unknown column', songs.filter(sql`titel = 'a'`), 'invalid-sql', 'titel'],
    ['a declared column that the query lacks', sql`SELECT 1 AS id`.table({ user: 'string' }), 'invalid-sql', '`user`'],
    ['a null where none is allowed', songs.derive({ y: sql`year`.as('int') }), 'bad-value', "declare it as 'int?'"],
    ['a value of another type', songs.derive({ y: sql`title`.as('int') }), 'bad-value', 'cannot be cast'],
  ])('%s stops the run with its line', async (_, table, code, message) => {
    const at = expect.stringMatching(/sql-tag\.ts:\d+$/);
    expect(await failureOf(spark, table)).toMatchObject({
      code,
      kind: 'input',
      at,
      message: expect.stringContaining(message),
    });
  });
}
