/** Stored files that are cut short, deleted or spoilt. */
import { readdirSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { recloom } from '../support/cli.js';
import { expectFailure, startRun } from './support/running.js';
import {
  expectRecovery,
  manifestsIn,
  stagesThatRan,
  TRIALS,
  trialsIn,
  undisturbed,
  withAllBut,
} from './support/study.js';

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

test('Parquet files, tallies, manifests and a model are each noticed, and nothing else is made again', async () => {
  const project = await withAllBut([]);
  const manifestOf = ({ key }) => join(project.root, 'stages', key, 'manifest.json');
  const tallyOf = ({ key, attempt }) => join(project.root, 'stages', key, attempt, 'tally.parquet');
  const trials = (await trialsIn(project)).slice(0, 4);
  // While these are whole, no tally is read.
  const summaries = (await manifestsIn(project)).filter(({ kind }) => kind === 'Summary');

  truncate(partIn(join(folderOf(project, 'split'), 'rows')));
  rmSync(partIn(join(folderOf(project, 'train_matrix'), 'rows')));
  zero(join(folderOf(project, 'validation_holdout'), '..', 'manifest.json'));
  truncate(partIn(join(folderOf(project, 'model'), 'model', 'itemFactors')));
  for (const summary of summaries) truncateSync(manifestOf(summary), 100);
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
  expect(stagesThatRan(report).filter((name) => !['search', 'test'].includes(name))).toEqual([
    'split',
    'validation_holdout',
    'train_matrix',
    'model',
  ]);
  const attempts = (await trialsIn(project)).map(({ attempt }) => attempt);
  expect(attempts).toHaveLength(10);
  expect(trials.filter(({ attempt }) => attempts.includes(attempt))).toEqual([]);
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
