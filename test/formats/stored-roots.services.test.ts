/**
 * What a release stored must open whole in every later one. If this fails, migrate or read the old format: never
 * remake a root. A step whose `version` was raised to correct a result is the one reason for which it may run again.
 */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { loadModel, loadReport, recommend } from 'recloom';
import { useSpark } from 'recloom/testing';
import { folderWith, recloom } from '../support/cli.js';
import { formatsIn, restore, ROOTS } from './stored-roots.js';

const spark = useSpark();
const versions = readdirSync(ROOTS);

/** Without what says whether the work was done in this run or before. */
const figuresOf = ({ results }) =>
  JSON.parse(
    JSON.stringify(results, (name, value) => (['status', 'reused', 'engineReason'].includes(name) ? undefined : value)),
  );

describe.each(versions)('the root of version %s', (version) => {
  const cwd = folderWith();
  const { root, run, report } = restore(version, cwd);
  const call = (...args) => recloom([...args, '--root', root], { cwd });
  let study;

  beforeAll(async () => {
    ({ default: study } = await import(join(ROOTS, version, 'study.ts')));
  });

  test('its report loads whole, and is listed and drawn', async () => {
    expect(await loadReport(join(root, 'runs', run))).toMatchObject(report);
    expect(JSON.parse((await call('runs', '--json')).stdout).runs).toMatchObject([{ run, status: 'succeeded' }]);
    expect(await call('report', run, '--no-open')).toMatchObject({ exitCode: 0 });
  });

  test('gc keeps all of it, and plan can say what has changed since', async () => {
    expect(JSON.parse((await call('gc', '--keep', '1', '--json')).stdout)).toMatchObject({
      garbage: { bytes: 0 },
      keptRuns: [run],
    });
    const { stages } = JSON.parse((await call('plan', 'study.ts', '--set', 'ranks=2,3,4', '--json')).stdout);
    expect(stages.filter(({ action }) => action !== 'reuse')).toMatchObject([
      { name: 'search', trials: { stored: 2, total: 3 }, reasons: [{ code: 'definition-changed' }] },
    ]);
  });

  test('its pipeline reuses every stage, and reports the same', async () => {
    const again = await spark.run(study, { root });
    expect(again.stages.filter(({ status }) => status !== 'reused')).toEqual([]);
    expect(figuresOf(again)).toMatchObject(figuresOf(report));
  });

  test('new work builds on its matrix, held-out lists, model and indexes', async () => {
    const { stages, results } = await spark.run(study, { root, params: { ranks: [2, 3, 4], k: 2 } });
    // The search and the three tables of lists.
    expect(stages.filter(({ status }) => status === 'ran')).toHaveLength(4);
    expect(results.search.trials.map(({ status }) => status)).toEqual(['reused', 'ran', 'reused']);
    expect([results.lists.rows, results.nearLists.rows, results.cellLists.rows]).toEqual([80, 80, 80]);
  });

  test('its model recommends what it did then', async () => {
    const { path, samples } = report.results.model;
    const [{ user, recommended }] = samples;
    const lists = await spark.collect(recommend(loadModel(path), { k: 3, users: [user] }));
    const answer = JSON.parse((await call('recommend', run, '--user', user, '--json')).stdout);
    const then = recommended.slice(0, 3).map(({ item }) => item);
    expect(lists.sort((a, b) => a.rank - b.rank).map(({ item }) => item)).toEqual(then);
    expect(answer.items.slice(0, 3).map(({ item }) => String(item))).toEqual(then);
  });

  test('every format that was written into it today has a stored root', () => {
    const stored = versions.flatMap((each) => formatsIn(join(ROOTS, each, 'root')));
    expect(stored).toEqual(expect.arrayContaining(formatsIn(root)));
  });
});
