/** Stored files that are cut short, deleted or spoilt. */
import { readdirSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { recloom } from '../support/cli.js';
import { expectFailure, startRun } from './support/running.js';
import { expectRecovery, stagesThatRan, TRIALS, trialsIn, undisturbed, withAllBut } from './support/study.js';

const truncate = (file) => truncateSync(file, statSync(file).size - 1);
const zero = (file) => writeFileSync(file, Buffer.alloc(statSync(file).size));

function partIn(folder) {
  return join(
    folder,
    readdirSync(folder).findLast((name) => name.endsWith('.parquet')),
  );
}

function folderOf(project, stage) {
  const { path } = undisturbed.stages.find(({ name }) => name === stage);
  return join(project.root, ...path.split('/').slice(-3));
}

test('trials, manifests and a model are each noticed, and nothing else is made again', async () => {
  const project = await withAllBut([]);
  const manifestOf = ({ key }) => join(project.root, 'stages', key, 'manifest.json');
  const tallyOf = ({ key, attempt }) => join(project.root, 'stages', key, attempt, 'tally.parquet');
  const trials = (await trialsIn(project)).slice(0, 4);

  truncate(partIn(join(folderOf(project, 'model'), 'model', 'itemFactors')));
  truncate(tallyOf(trials[0]));
  rmSync(tallyOf(trials[1]));
  zero(tallyOf(trials[2]));
  truncateSync(manifestOf(trials[3]), 0);

  const refused = await recloom(['recommend', join(folderOf(project, 'model'), 'model'), '--user', 'u7']);
  expect(refused).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(/itemFactors are missing or changed/) });

  const report = await expectRecovery(
    project,
    trials.map(({ key }) => key),
  );
  expect(stagesThatRan(report).filter((name) => !['search', 'test'].includes(name))).toEqual(['model']);
  const attempts = (await trialsIn(project)).map(({ attempt }) => attempt);
  expect(attempts).toHaveLength(10);
  expect(trials.filter(({ attempt }) => attempts.includes(attempt))).toEqual([]);
});

test.each([
  ['cut short', (folder) => truncate(partIn(join(folder, 'rows')))],
  ['spoilt at its own size', (folder) => zero(partIn(join(folder, 'rows')))],
  ['without its manifest', (folder) => zero(join(folder, '..', 'manifest.json'))],
])('a stage that is %s is made again, with all that was built from it', async (_, damage) => {
  const project = await withAllBut([]);
  damage(folderOf(project, 'split'));

  const keys = (await trialsIn(project)).map(({ key }) => key);
  const all = stagesThatRan(undisturbed);
  const ran = stagesThatRan(await expectRecovery(project, keys));
  expect(ran).toEqual(expect.arrayContaining(['split', 'validation_holdout', 'train_matrix', 'search', 'test']));
  expect(all.slice(0, all.indexOf('split')).filter((name) => ran.includes(name))).toEqual([]);
});

test('a Parquet file that is deleted after the run has found it is not taken for fewer rows', async () => {
  const project = await withAllBut(TRIALS);
  const run = startRun(project);
  await run.untilEvent({ event: 'stageFinished', stage: 'train_matrix' });
  rmSync(partIn(join(folderOf(project, 'train_matrix'), 'rows')));

  await expectFailure(run, 'stored-files-changed');
  expect(await trialsIn(project)).toEqual([]);
  expect(stagesThatRan(await expectRecovery(project))).toEqual(['train_matrix', 'search', 'test']);
});
