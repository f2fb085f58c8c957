/** A full disk and a full heap. */
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test } from '@jest/globals';
import { execa } from 'execa';
import { expectFailure, startRun } from './support/running.js';
import { expectRecovery, MODEL, newProject, stagesThatRan, TRIALS, withAllBut } from './support/study.js';

const DISK_BYTES = 16 << 20;
const mounted = [];

afterEach(() => Promise.all(mounted.splice(0).map((folder) => execa('umount', ['--lazy', folder]))));

/** It takes the right to mount. */
async function smallDisk(folder) {
  mkdirSync(folder, { recursive: true });
  await execa('mount', ['-t', 'tmpfs', '-o', `size=${DISK_BYTES}`, 'tmpfs', folder]);
  mounted.push(folder);
  const fillers = [];
  function fill() {
    fillers.push(join(folder, `filler-${fillers.length}`));
    expect(() => writeFileSync(fillers.at(-1), Buffer.alloc(DISK_BYTES))).toThrow('ENOSPC');
  }
  return { fill, free: () => fillers.forEach((file) => rmSync(file)) };
}

test.each([
  ['among the trials', TRIALS, 'search', (run) => run.untilEvent({ event: 'trialFinished' }, 2)],
  ['as Spark writes', MODEL, 'model', (run) => run.untilEvent({ event: 'stageStarted', stage: 'model' }, 2)],
])("the root's disk fills %s, and is still full for the next run", async (_, missing, stage, moment) => {
  const project = newProject();
  const disk = await smallDisk(project.root);
  const run = startRun(await withAllBut(missing, project));
  await moment(run);
  disk.fill();
  expect((await expectFailure(run, 'disk-full')).error.stage).toBe(stage);

  disk.fill();
  await expectFailure(startRun(project), 'disk-full');
  disk.free();
  await expectRecovery(project);
});

test('the disk for temporary files fills', async () => {
  const project = await withAllBut(MODEL);
  const disk = await smallDisk(project.temporary);
  const run = startRun(project);
  await run.untilEvent({ event: 'stageStarted', stage: 'model' }, 2);
  disk.fill();
  await run.until(() => run.events({ event: 'finished' }).length > 0);
  disk.free();

  await expectFailure(run, 'disk-full');
  await expectRecovery(project);
});

test('a driver out of memory is told as that, with the setting to raise', async () => {
  const project = { ...(await withAllBut(TRIALS)), file: 'heavy.ts' };
  const { error } = await expectFailure(startRun(project, { on: 'cramped' }), 'out-of-memory');
  expect(error).toMatchObject({ stage: 'heavy', fix: expect.stringContaining('local({ memory })') });

  expect(stagesThatRan(await expectRecovery(project))).toEqual(['heavy']);
});
