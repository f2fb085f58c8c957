import { readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { fit, gridSearch, pipeline, splitPerUser } from 'recloom';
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
    const again = (params = {}, force = []) => spark.run(study, { root: join(folder, 'root'), params, force });
    let first;

    beforeAll(async () => {
      first = await again();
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
    });

    test('forcing a stage reruns it and all after it, with the same figures', async () => {
      const report = await again({}, ['train_matrix']);
      expect(ran(report)).toEqual(['train_matrix', 'search', 'model']);
      expect(report.results.search.best).toEqual(first.results.search.best);
      await expect(again({}, ['serach'])).rejects.toThrow("Did you mean 'search'?");
    });

    test('a truncated file is noticed and made again', async () => {
      const stored = join(first.stages.find(({ name }) => name === 'split').path, 'rows');
      const part = readdirSync(stored).find((name) => name.startsWith('part-'));
      truncateSync(join(stored, part), 10);
      expect(ran(await again())).toEqual(['split']);
    });

    test('a changed input reruns everything', async () => {
      writeFileSync(file, `${readFileSync(file, 'utf8')}u1,brand-new,3\n`);
      const report = await again();
      expect(ran(report)).toEqual(ran(first));
      expect(report.results.model.items).toBe(first.results.model.items + 1);
    });
  });
}
