import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { csv, pipeline, rows } from 'recloom';
import { folderWith } from '../../support/cli.js';
import { expectRows, failureOf, readFolders } from './support/collect.js';

const CELLS = [
  ['=1+1', "'=1+1"],
  ['+x', "'+x"],
  ['-2+3', "'-2+3"],
  ['@a', "'@a"],
  [' =a', "' =a"],
  ['\tx', "'\tx"],
  ['-2.5', '-2.5'],
  ['a=b', 'a=b'],
  ['a,"b"\nc', '"a,""b""\nc"'],
  [' é\\ ', ' é\\ '],
  ['', '""'],
  [null, ''],
];
const TYPED = [
  { id: 2n ** 60n + 1n, share: -0.5, at: new Date(1500), tags: { a: 1 }, yes: true },
  { id: 1n, share: null, at: null, tags: null, yes: null },
];

export function exportSuite(spark) {
  const folder = folderWith({ 'in.csv': 'a,b\n1,2\n' });
  const path = (name) => join(folder, name);
  const read = (name) => readFileSync(path(name), 'utf8');
  const typed = rows(TYPED);
  const exports = pipeline('exports', {
    texts: rows(CELLS.map(([text], id) => ({ id, '=a.`b': text }))).export(path('new/texts.csv')),
    typed: typed.export(path('typed [1].csv')),
    empty: typed.filter((row) => row.id < 0n).export(path('empty.csv')),
    file: typed.repartition(2).export(path('one/typed.parquet')),
    folder: typed.repartition(2).export(path('parquet')),
    csvFolder: typed.select('id').export(path('csv'), { format: 'csv' }),
  });
  const run = () => spark.run(exports, { root: path('root') });
  let report;
  beforeAll(async () => {
    report = await run();
  });

  test('in CSV, text that a spreadsheet would run stays text', () => {
    expect(read('new/texts.csv')).toBe(`id,'=a.\`b\n${CELLS.map(([, cell], id) => `${id},${cell}\n`).join('')}`);
    expect(report.results.texts).toEqual({
      kind: 'export',
      rows: CELLS.length,
      path: path('new/texts.csv'),
      format: 'csv',
    });
  });

  test('CSV holds every type, and a header even without rows', () => {
    const header = 'id,share,at,tags,yes\n';
    expect(read('typed [1].csv')).toBe(
      `${header}1152921504606846977,-0.5,1970-01-01T00:00:01.500Z,"{""a"":1}",true\n1,,,,\n`,
    );
    expect(read('empty.csv')).toBe(header);
    expect(read('csv/part-00000.csv')).toBe('id\n1152921504606846977\n1\n');
  });

  test('Parquet holds the rows as they are, in one file or in a folder', async () => {
    expect(readdirSync(path('one'))).toEqual(['typed.parquet']);
    for (const stored of Object.values(await readFolders({ file: path('one'), folder: path('parquet') })))
      expectRows(stored, TYPED);
  });

  test('only an export whose target was deleted or changed is redone', async () => {
    rmSync(path('parquet/part-00000.parquet'));
    rmSync(path('empty.csv'));
    writeFileSync(path('typed [1].csv'), 'changed');
    const { stages } = await run();
    expect(stages.filter(({ status }) => status === 'ran').map(({ name }) => name)).toEqual([
      'typed',
      'empty',
      'folder',
    ]);
    expect(read('typed [1].csv')).toMatch(/^id,/);
  });

  test("a folder with someone else's files is refused, even if an export made it", async () => {
    for (const file of ['theirs/.notes', 'made/_recloom_export', 'made/notes.txt', 'named.csv/a.txt', 'plain']) {
      mkdirSync(join(path(file), '..'), { recursive: true });
      writeFileSync(path(file), 'mine');
    }
    for (const target of ['theirs', 'made', 'named.csv', 'plain']) {
      const message = expect.stringContaining('an export did not put there');
      expect(await failureOf(spark, typed.export(path(target)))).toMatchObject({ code: 'export-refused', message });
    }
    expect(read('made/notes.txt')).toBe('mine');
  });

  test('an input is refused by any name, and so is a place that would be read next time', async () => {
    symlinkSync(folder, path('link'));
    const cases = [
      ['in.csv', 'in.csv'],
      ['in.csv', 'link/in.csv'],
      ['in.csv', 'one/../in.csv'],
      ['in*.csv', 'in2.csv'],
      ['csv', 'csv/more.csv'],
    ];
    for (const [source, target] of cases) {
      const table = csv(path(source), source === 'csv' ? { id: 'long' } : { a: 'int' });
      const message = expect.stringContaining('among the inputs');
      expect(await failureOf(spark, table.export(`${folder}/${target}`))).toMatchObject({
        code: 'export-refused',
        message,
      });
    }
    expect(read('in.csv')).toBe('a,b\n1,2\n');
  });
}
