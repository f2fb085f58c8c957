import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { execa } from 'execa';
import { packagePath } from '../../shared/package-path.js';
import { folderWith } from '../support/cli.js';

const STUDIES = ['listenbrainz', 'million-song', 'lastfm', 'goodreads', 'goodreads-scale'];

const cwd = folderWith();
const pathOf = (name) => join(cwd, '.recloom/from-make-studies', name);
const linesOf = (name) => readFileSync(pathOf(name), 'utf8').split('\n').slice(0, -1);
const write = () =>
  execa(packagePath('node_modules/.bin/jiti'), [packagePath('pipelines/data/write-study-data.ts')], { cwd });

/** Arrow reads them, as it has no code in common with what wrote them. */
async function parquetFiles(...names) {
  const script = `
import json, sys, pyarrow.parquet as pq
print(json.dumps([
    {"types": {field.name: str(field.type) for field in table.schema}, "users": table["user_id"].unique().to_pylist()}
    for table in map(pq.read_table, sys.argv[1:])
]))`;
  return JSON.parse((await execa(process.env.RECLOOM_PYTHON, ['-c', script, ...names.map(pathOf)])).stdout);
}

beforeAll(write);

test('every file that a study reads by default is written, and only once', async () => {
  const studies = [];
  for (const name of STUDIES) studies.push(await import(`../../pipelines/${name}.js`));
  const paths = studies
    .flatMap((study) => Object.values(study.default.defaults))
    .filter((value) => /\.\w{3,}$/.test(value));
  const times = () => paths.map((path) => statSync(join(cwd, path)).mtimeMs);
  const before = times();
  await write();
  expect(paths).toHaveLength(11);
  expect(times()).toEqual(before);
});

test('listenbrainz has events in Parquet', async () => {
  const types = { user_id: 'int32', recording_msid: 'string', timestamp: expect.stringMatching(/^timestamp/) };
  expect(await parquetFiles('listenbrainz/train.parquet', 'listenbrainz/test.parquet')).toMatchObject([
    { types },
    { types },
  ]);
});

test('million-song has counts in Parquet, and train knows the users of the other parts', async () => {
  const parts = await parquetFiles(...['train', 'validation', 'test'].map((part) => `million-song/${part}.parquet`));
  for (const { types } of parts) expect(types).toEqual({ user_id: 'string', count: 'int32', track_id: 'string' });
  const [train, ...heldOut] = parts.map(({ users }) => users);
  expect(heldOut.map((users) => users.length)).toEqual([400, 400]);
  expect(new Set([...train, ...heldOut.flat()]).size).toBe(train.length);
});

test('lastfm has no header, and has unbalanced quotes, empty fields and wild ages', () => {
  const [plays, profiles] = ['plays', 'profiles'].map((name) => linesOf(`lastfm/${name}.tsv`));
  expect(plays.filter((line) => !/^[\da-f]{40}\t([\da-f-]{36})?\t[^\t]*\t\d+$/.test(line))).toEqual([]);
  expect(plays).toEqual(expect.arrayContaining([/\t"[^"]*$/, /^[^"]*"\t\d+$/, /\t\t\w/].map(expect.stringMatching)));

  expect(profiles.filter((line) => !/^[\da-f]{40}\t[mf]?\t-?\d*\t[^\t]*\t(\w{3} \d+, \d{4})?$/.test(line))).toEqual([]);
  const column = (place) => profiles.map((line) => line.split('\t')[place]);
  for (const place of [1, 2, 3, 4]) expect(column(place)).toContain('');
  expect(column(2)).toEqual(expect.arrayContaining(['-1337', '666']));
});

test('goodreads has unrated rows, a map of ids, and genres with null counts under the other id', () => {
  const [header, ...rows] = linesOf('goodreads/interactions.csv');
  expect(header).toBe('user_id,book_id,is_read,rating,is_reviewed');
  const kinds = new Set(rows.map((row) => row.split(',').slice(2, 4).join()));
  expect([...kinds].sort()).toEqual(['0,0', '1,0', '1,1', '1,2', '1,3', '1,4', '1,5']);

  const [names, ...ids] = linesOf('goodreads/book_id_map.csv').map((line) => line.split(','));
  const books = linesOf('goodreads/genres.json').map((line) => JSON.parse(line));
  expect(names).toEqual(['book_id_csv', 'book_id']);
  expect(books.map((book) => book.book_id)).toEqual(ids.map(([, other]) => other));
  expect(books.flatMap(({ genres }) => Object.values(genres))).toContain(null);
});
