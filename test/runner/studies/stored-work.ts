import { readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { fit, gridSearch, local, pipeline, splitPerUser } from 'recloom';
import { fileStore } from '../../../cluster/stores/file.js';
import { findGarbage, removeGarbage } from '../../../runner/history/garbage.js';
import { plan } from '../../../runner/plan/plan.js';
import { folderWith } from '../../support/cli.js';
import { listensCsv } from '../../support/listens.js';
import { model, ran, read, select } from './support.js';

export function storedWorkSuite(spark) {
  describe('stored work', () => {
    const folder = folderWith({ 'listens.csv': listensCsv });
    const file = join(folder, 'listens.csv');
    const study = pipeline('study', { ranks: [1, 6], weigh: 'log', seed: 1 }, ({ ranks, weigh, seed }) => {
      const all = read(file).weigh(weigh);
      const parts = splitPerUser(all, { validation: 0.2, seed });
      const chosen = gridSearch(model, { split: parts, grid: { rank: ranks }, select });
      return { search: chosen, model: fit(chosen.best, all) };
    });
    const root = { uri: join(folder, 'root'), store: fileStore };
    let planned;
    let first;

    /** Every run is planned first, and must then do what the plan said. */
    async function again(params = {}, force = []) {
      planned = await plan(study, root, { on: local(), params, force });
      const report = await spark.run(study, { root: root.uri, params, force });
      const open = named('maybe');
      expect(ran(report).filter((name) => !open.includes(name))).toEqual(named('run'));
      return report;
    }

    const named = (action) => planned.stages.filter((stage) => stage.action === action).map(({ name }) => name);
    const stage = (wanted) => planned.stages.find(({ name }) => name === wanted);
    const why = (name) => stage(name).reasons.map(({ code, message }) => `${code}: ${message}`);

    beforeAll(async () => {
      first = await again();
      expect(planned.since).toBeNull();
      expect(named('maybe')).toEqual([]);
    });

    test('a second run does nothing and reports the same', async () => {
      const second = await again();
      expect(ran(second)).toEqual([]);
      expect(second.results.search.best).toEqual(first.results.search.best);
      expect(second.results.model).toEqual(first.results.model);
      expect(second.warnings).toEqual(first.warnings);
    });

    test('a new grid value runs one trial, and the same winner is not fitted again', async () => {
      const report = await again({ ranks: [1, 2, 6] });
      expect(report.results.search.trials.map(({ status }) => status)).toEqual(['reused', 'ran', 'reused']);
      expect(ran(report)).toEqual(['search']);
      expect(planned.changedParams).toEqual([{ name: 'ranks', before: [1, 6], after: [1, 2, 6] }]);
      expect(stage('search').trials).toEqual({ stored: 2, total: 3 });
      expect(why('search')).toEqual(['definition-changed: rank: [1, 6] → [1, 2, 6]']);
      expect(why('model')).toEqual(['undecided: it depends on the winner of search']);
    });

    test('collecting keeps the trials of a run that read only their summary', async () => {
      await again();
      const { runs, stages } = await removeGarbage(root, await findGarbage(root, 1));
      expect(runs).toHaveLength(3);
      expect(stages.map(({ kind }) => kind).sort()).toEqual(['Summary', 'Trial']);
      const report = await again({ ranks: [1, 2, 6] });
      expect(report.results.search.trials.map(({ status }) => status)).toEqual(['reused', 'ran', 'reused']);
    });

    test('a parameter reruns only what depends on it', async () => {
      expect(ran(await again({ weigh: 'binary' }))).toEqual(['train_matrix', 'search', 'interactions_matrix', 'model']);
      expect(ran(await again({ seed: 2 }))).toEqual([
        'split',
        'train_ids',
        'validation_holdout',
        'train_matrix',
        'search',
      ]);
      expect(why('split')).toEqual([expect.stringMatching(/^definition-changed: sql: .* 1,.* → .* 2,/)]);
      expect(why('train_ids')).toEqual(['parent-changed: split has changed']);
    });

    test('forcing a stage reruns it and all after it, with the same figures', async () => {
      const report = await again({}, ['train_matrix']);
      expect(ran(report)).toEqual(['train_matrix', 'search', 'model']);
      expect(report.results.search.best).toEqual(first.results.search.best);
      await expect(again({}, ['serach'])).rejects.toThrow("Did you mean 'search'?");
    });

    test('a truncated file is made again, with all that was built from it', async () => {
      const stored = join(first.stages.find(({ name }) => name === 'split').path, 'rows');
      const part = readdirSync(stored).find((name) => name.startsWith('part-'));
      truncateSync(join(stored, part), 10);
      expect(ran(await again())).toEqual(['split', 'train_ids', 'validation_holdout', 'train_matrix', 'search']);
      expect(why('split')).toEqual(['damaged: its files are missing or have changed']);
      expect(why('train_ids')).toEqual(['parent-rebuilt: split will be made again']);
    });

    test('the same bytes, written again, repeat nothing, and each stage names the versions that made it', async () => {
      writeFileSync(file, readFileSync(file));
      const report = await again();
      expect(ran(report)).toEqual([]);
      expect(report.stages.map(({ versions }) => versions.numpy)).toEqual(first.stages.map(() => first.versions.numpy));
    });

    test('a changed input reruns everything', async () => {
      writeFileSync(file, `${readFileSync(file, 'utf8')}u1,brand-new,3\n`);
      const report = await again();
      expect(ran(report)).toEqual(ran(first));
      expect(why('read_listens')).toEqual([expect.stringContaining(`file-changed: ${file} has changed from `)]);
      expect(report.results.model.items).toBe(first.results.model.items + 1);
    });
  });
}
