import { expect, test } from '@jest/globals';
import { readsOf } from '../../../compiler/tables/sql-reads.js';

const found = (sql) => {
  const { files, tables, volatile } = readsOf(sql, ['input', 'input_1'], ['at']);
  return [...files.map((file) => `file ${file}`), ...tables, ...(volatile ? [volatile] : [])];
};

test.each([
  ['SELECT * FROM csv.`/data/a b.csv`', ['file /data/a b.csv']],
  ['SELECT * FROM input JOIN PARQUET . `s3://b/a``b` USING (a, b)', ['file s3://b/a`b']],
  ['SELECT * FROM delta.`/t`, db.plays p, (users JOIN input ON a = b)', ['delta.`/t`', 'db.plays', 'users']],
  ['SELECT * FROM input WHERE a IN (SELECT a FROM banned) OR a IN (TABLE more)', ['banned', 'more']],
  ['FROM plays SELECT a, b', ['plays']],
  ['WITH plays AS (SELECT * FROM plays) SELECT * FROM plays', ['plays']],
  ['SELECT * FROM (WITH a AS (SELECT 1) SELECT * FROM a), a', ['a']],
  ['SELECT * FROM VALUES (1, NULL), (2, true) AS t(a, b), plays', ['plays']],
  ['SELECT * FROM input, LATERAL (SELECT * FROM plays)', ['plays']],
  ["SELECT * FROM input a JOIN input cluster ON a.x = cluster.x || 'x', plays", ['plays']],
  ["SELECT * FROM input WHERE last BETWEEN '2020-01-01' AND 'now'", ["'now'"]],
  ["SELECT CAST(('today') AS TIMESTAMP)", ["'today'"]],
  ["SELECT * FROM input WHERE date(at) = 'Yesterday'", ["'Yesterday'"]],
  ['SELECT * FROM input WHERE RAND(1) < 0.5', ['RAND()']],
  ['SELECT * FROM input TABLESAMPLE (10 PERCENT)', ['TABLESAMPLE()']],
  ['SELECT current_date - 1', ['current_date']],
  ['SELECT unix_timestamp()', ['unix_timestamp()']],
  ["SELECT * FROM input WHERE at < 'today'", ["'today'"]],
  ["SELECT timestamp'now'", ["'now'"]],
  ["SELECT * FROM IDENTIFIER('plays')", ['IDENTIFIER()']],
  ['SELECT db.score(a) FROM input', ['db.score()']],
])('%s depends on more than its inputs', (sql, expected) => {
  expect(found(sql)).toEqual(expected);
});

test.each([
  "SELECT 'FROM a', `rand`, t.current_date, random, unix_timestamp(at) FROM input t -- JOIN b\n /* now() */",
  "SELECT extract(year FROM at), trim(BOTH 'x' FROM a), a IS NOT DISTINCT FROM b, c FROM input ORDER BY a, b",
  'WITH a AS (SELECT * FROM input), b (x, y) AS (SELECT * FROM a) SELECT * FROM a, b JOIN input_1 GROUP BY x, y',
  'WITH RECURSIVE n AS (SELECT 1 UNION ALL SELECT * FROM n) SELECT * FROM n',
  'SELECT * FROM input LATERAL VIEW posexplode(tags) t AS place, tag',
  "SELECT * FROM range(10), explode(array(1, 2)), VALUES (date'2020-01-01', a), (NULL, b) AS t(user, item)",
  "SELECT at, title FROM input WHERE title = 'Yesterday' AND year(at) > 2000 AND title NOT IN ('Now', 'Today')",
  "SELECT * FROM input WHERE at > 0 AND title < 'Tomorrow Never Dies'",
  'SELECT collect_list(value) AS values, count(*) n, item FROM input WHERE value > 1. AND (item > 0) GROUP BY a, b',
])('%s depends only on its inputs', (sql) => {
  expect(found(sql)).toEqual([]);
});
