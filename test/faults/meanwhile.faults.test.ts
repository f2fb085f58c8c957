/** What others do during a run: a second run, gc, and a change of the input. */
import { utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { recloom } from '../support/cli.js';
import { listensCsv } from '../support/listens.js';
import { expectFailure, expectSuccess, startRun } from './support/running.js';
import {
  expectRecovery,
  expectUndisturbedFigures,
  manifestsIn,
  MODEL,
  newProject,
  stagesThatRan,
  TRIALS,
  withAllBut,
} from './support/study.js';

test('two runs at once on one root', async () => {
  const project = newProject();
  const reports = await Promise.all([startRun(project), startRun(project)].map((run) => run.ending()));

  for (const { report } of reports) expectUndisturbedFigures(report);
  const [first, second] = reports.map(({ report }) => stagesThatRan(report));
  expect(first.filter((stage) => second.includes(stage))).not.toEqual([]);
  expect(stagesThatRan(await expectRecovery(project))).toEqual([]);
});

test('gc, over and over, takes nothing from a run', async () => {
  const project = await withAllBut([...TRIALS, ...MODEL]);
  const removeAll = () => recloom(['gc', '--root', project.root, '--keep', '0', '--delete'], { reject: true });
  const run = startRun(project);
  await run.untilEvent({ event: 'started' });
  let calls = 0;
  // A call after the run's end would rightly remove its work.
  await run.until(async () => {
    await removeAll();
    calls++;
    return run.events({ event: 'stageStarted', stage: 'model' }).length > 0;
  });

  const report = await expectSuccess(run);
  expect(calls).toBeGreaterThan(2);
  expectUndisturbedFigures(report);
  expect(stagesThatRan(report)).toEqual(['search', 'test', 'model']);
  expect(stagesThatRan(await expectRecovery(project))).toEqual([]);
  await removeAll();
  expect(await manifestsIn(project)).toEqual([]);
});

test('an input that changes stops the run until it has been read, and after that does not matter', async () => {
  const project = newProject();
  project.input = join(project.cwd, 'listens.csv');
  const half = listensCsv.slice(0, listensCsv.indexOf('\nu100,') + 1);
  function complete() {
    writeFileSync(project.input, listensCsv);
    utimesSync(project.input, 1e9, 1e9);
  }

  writeFileSync(project.input, half);
  const early = startRun(project);
  await early.untilEvent({ message: 'Starting Spark' });
  complete();
  await expectFailure(early, 'input-changed');
  expect(await manifestsIn(project)).toEqual([]);

  const late = startRun(project);
  await late.untilEvent({ event: 'stageFinished' });
  writeFileSync(project.input, half);
  expectUndisturbedFigures(await expectSuccess(late));

  complete();
  expect(stagesThatRan(await expectRecovery(project))).toEqual([]);
});
