/** kill -9 at twenty moments. Each is a point in the run's progress and a seeded delay, so it fits any machine. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { seededRandom } from '../../pipelines/data/random.js';
import { ROLES, sharedMemoryOf } from './support/processes.js';
import { expectFailure, expectSuccess, namesIn, startRun } from './support/running.js';
import {
  expectRecovery,
  expectUndisturbedFigures,
  MODEL,
  newProject,
  TRIALS,
  trialsIn,
  undisturbed,
  withAllBut,
} from './support/study.js';

const STAGE = { event: 'stageFinished', status: 'ran' };
const TRIAL = { event: 'trialFinished', status: 'ran' };

const seen = (fields, count) => (run) => run.events(fields).length >= count;

const modelHas = (part) => (_, project) => {
  const folder = join(project.root, 'stages', undisturbed.results.model.path.split('/').at(-3));
  return namesIn(folder).some((attempt) => existsSync(join(folder, attempt, 'model', part)));
};

/** A phase is given a step from 1 to 4. The delay begins at `from`, and `latest` cuts it short on a fast machine. */
const PHASES = {
  'as Spark starts': () => ({
    prepare: () => withAllBut(TRIALS),
    from: seen({ message: 'Starting Spark' }, 1),
    latest: seen(TRIAL, 1),
    longestMs: 3000,
  }),
  'among the tables': (step) => ({
    prepare: newProject,
    from: seen(STAGE, step),
    latest: seen(STAGE, step + 2),
    longestMs: 1500,
  }),
  'among the trials': (step) => ({
    prepare: () => withAllBut(TRIALS),
    from: seen(TRIAL, step),
    latest: seen(TRIAL, step + 2),
    longestMs: 300,
  }),
  'as the model is fitted': () => ({
    prepare: () => withAllBut(MODEL),
    from: seen({ event: 'stageStarted', stage: 'model' }, 1),
    latest: modelHas('userFactors'),
    longestMs: 300,
  }),
  'as the model is saved': () => ({
    prepare: () => withAllBut(MODEL),
    from: modelHas('userFactors'),
    latest: modelHas('itemIds'),
    longestMs: 1000,
  }),
};

const [START, TABLES, SEARCH, FIT, SAVE] = Object.keys(PHASES);
const VICTIMS = {
  CLI: [START, TABLES, SEARCH, SEARCH, SAVE],
  driver: [START, TABLES, SEARCH, FIT, SAVE],
  JVM: [START, TABLES, SEARCH, SAVE],
  executor: [TABLES, SEARCH, SAVE],
  worker: [SEARCH, SEARCH, FIT],
};

const random = seededRandom(1);
const MOMENTS = Object.entries(VICTIMS).flatMap(([victim, phases]) =>
  phases.map((phase) => {
    const moment = PHASES[phase](1 + Math.floor(random() * 4));
    return { victim, phase, ...moment, delayMs: Math.round(random() * moment.longestMs) };
  }),
);

/** What the user sees of each death. */
const OUTCOMES = {
  CLI: async (run) => expect((await run.ending()).signal).toBe('SIGKILL'),
  driver: (run) => expectFailure(run, 'job-killed'),
  JVM: (run, phase) => expectFailure(run, phase === START ? expect.stringMatching(/^spark-di[de]/) : 'spark-died'),
  executor: async (run) => expectUndisturbedFigures(await expectSuccess(run)),
  worker: async (run) => expectUndisturbedFigures(await expectSuccess(run)),
};

test.each(MOMENTS)('the $victim, $phase, after $delayMs ms', async (moment) => {
  const { victim, phase, prepare, from, latest, delayMs } = moment;
  const project = await prepare();
  const storedBefore = (await trialsIn(project)).length;
  const run = startRun(project, { on: victim === 'executor' ? 'executor' : 'local' });
  const findVictim = () => ROLES[victim](run.processes());

  await run.until(() => from(run, project) && findVictim());
  const due = Date.now() + delayMs;
  await run.until(() => Date.now() >= due || latest(run, project));
  const sharedMemory = sharedMemoryOf(run.processes());
  process.kill((await run.until(findVictim)).pid, 'SIGKILL');
  expect(run.events({ event: 'finished' })).toEqual([]);

  await OUTCOMES[victim](run, phase);
  expect(sharedMemory.filter(existsSync)).toEqual([]);
  // A trial that the user was told of is never lost.
  expect((await trialsIn(project)).length).toBeGreaterThanOrEqual(storedBefore + run.events(TRIAL).length);

  const rowsOf = ({ stages }) => stages.map(({ name, rows }) => [name, rows]);
  expect(rowsOf(await expectRecovery(project))).toEqual(rowsOf(undisturbed));
});
