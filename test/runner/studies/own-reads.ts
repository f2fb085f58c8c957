import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { local, pipeline, rows, sql } from 'recloom';
import { fileStore } from '../../../cluster/stores/file.js';
import { plan } from '../../../runner/plan/plan.js';
import { folderWith } from '../../support/cli.js';
import { ran } from './support.js';

const raw = (text) => sql(Object.assign([text], { raw: [text] }));

export function ownReadsSuite(spark) {
  describe('SQL that depends on more than its inputs', () => {
    const folder = folderWith();
    const root = join(folder, 'root');
    const reasons = async (study) =>
      (await plan(study, { uri: root, store: fileStore }, { on: local() })).stages.map(({ action, reasons }) => [
        action,
        ...reasons.map(({ message }) => message),
      ]);

    test('follows a file that it reads', async () => {
      const file = join(folder, 'lines.csv');
      const lines = raw(`SELECT _c0 AS line FROM csv.\`${file}\``).table({ line: 'string' });
      const study = pipeline('file', { lines, kinds: lines.distinct() });
      writeFileSync(file, 'a\nb\nb\nc\n');
      expect((await spark.run(study, { root })).results).toMatchObject({ lines: { rows: 4 }, kinds: { rows: 3 } });

      writeFileSync(file, 'a\nb\nb\nc\n');
      expect((await reasons(study))[0]).toEqual(['reuse', `it follows the files of ${file}`]);
      expect(ran(await spark.run(study, { root }))).toEqual([]);

      writeFileSync(file, 'a\na\n');
      expect((await spark.run(study, { root })).results).toMatchObject({ lines: { rows: 2 }, kinds: { rows: 1 } });
    });

    test('is drawn once a run, and never reused, if it is random', async () => {
      const drawn = rows([{ n: 1 }]).derive({ draw: sql`rand()`.as('double') });
      const study = pipeline('random', { same: drawn.join(drawn.select('draw'), { on: ['draw'] }) });
      expect((await spark.run(study, { root })).results.same.rows).toBe(1);
      expect((await reasons(study))[1]).toEqual(['run', 'it uses rand(), so it is never reused']);
      const again = await spark.run(study, { root });
      expect(ran(again)).toEqual(['derived', 'joined_rows']);
      expect(again.warnings).toMatchObject([{ code: 'never-reused', stage: 'derived' }]);
    });

    test('leaves it to Spark to refuse a table that does not exist', async () => {
      const study = pipeline('table', { all: sql`SELECT * FROM nowhere`.table({ n: 'int' }) });
      await expect(spark.run(study)).rejects.toMatchObject({ code: 'invalid-sql' });
    });
  });
}
