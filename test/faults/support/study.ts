/** One undisturbed run of the study, projects that begin with part of its work, and the way back from a fault. */
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect } from '@jest/globals';
import { fileStore } from '../../../cluster/stores/file.js';
import { packagePath } from '../../../shared/package-path.js';
import { folderWith } from '../../support/cli.js';
import { listensCsv } from '../../support/listens.js';
import { expectSuccess, startRun } from './running.js';

// The test files share a process, and so its starting time, but no modules.
const SHARED = packagePath('.cache', 'faults', String(performance.timeOrigin));
const SHARED_ROOT = join(SHARED, 'root');

export const TRIALS = ['Trial', 'Summary'];
export const MODEL = ['Fit', 'Samples'];

export function newProject(cwd = folderWith()) {
  cpSync(packagePath('test', 'faults', 'project'), cwd, { recursive: true });
  const input = join(SHARED, 'listens.csv');
  return { cwd, file: 'study.ts', root: join(cwd, 'root'), input, temporary: folderWith(), store: fileStore };
}

export let undisturbed;

beforeAll(async () => {
  const file = join(SHARED, 'report.json');
  if (!existsSync(file)) {
    rmSync(join(SHARED, '..'), { recursive: true, force: true });
    mkdirSync(SHARED, { recursive: true });
    const project = { ...newProject(), root: SHARED_ROOT };
    writeFileSync(project.input, listensCsv);
    writeFileSync(file, JSON.stringify(await expectSuccess(startRun(project))));
  }
  undisturbed = JSON.parse(readFileSync(file, 'utf8'));
});

/** All that are whole, each with its key. */
export async function manifestsIn({ root, store }) {
  const files = (await store.list(`${root}/stages`)).filter(({ uri }) => uri.endsWith('/manifest.json'));
  const manifests = files.map(async ({ uri }) => {
    const text = Buffer.from(await store.read(uri)).toString();
    return text.endsWith('}') ? [{ key: uri.split('/').at(-2), ...JSON.parse(text) }] : [];
  });
  return (await Promise.all(manifests)).flat();
}

export const trialsIn = async (project) => (await manifestsIn(project)).filter(({ kind }) => kind === 'Trial');

/** Gives a project the undisturbed run's stages, but for those of some kinds. */
export async function withAllBut(kinds, project = newProject()) {
  for (const { key, kind } of await manifestsIn({ root: SHARED_ROOT, store: fileStore })) {
    for (const { uri } of kinds.includes(kind) ? [] : await fileStore.list(join(SHARED_ROOT, 'stages', key))) {
      await project.store.write(project.root + uri.slice(SHARED_ROOT.length), readFileSync(uri));
    }
  }
  return project;
}

export const stagesThatRan = ({ stages }) => stages.filter(({ status }) => status === 'ran').map(({ name }) => name);

function figuresOf({ results: { search, test, model } }) {
  return {
    trials: search.trials.map(({ params, metrics }) => ({ params, metrics })),
    best: search.best,
    tested: Object.values(test.models).map(({ params, metrics }) => ({ params, metrics })),
    comparisons: test.comparisons,
    protocols: [search.protocol, test.protocol],
    model: [model.params, model.users, model.items, model.samples],
  };
}

export function expectUndisturbedFigures(report) {
  expect(figuresOf(report)).toEqual(figuresOf(undisturbed));
}

/** Runs again. Every finished trial keeps its attempt, but for the `damaged` keys, and only the others are run. */
export async function expectRecovery(project, damaged = []) {
  const finished = (await trialsIn(project)).filter(({ key }) => !damaged.includes(key));
  const report = await expectSuccess(startRun(project));

  expectUndisturbedFigures(report);
  const stored = await trialsIn(project);
  expect(stored).toEqual(expect.arrayContaining(finished));
  const trials = [...report.results.search.trials, ...Object.values(report.results.test.models)];
  expect(trials.filter(({ status }) => status === 'ran')).toHaveLength(stored.length - finished.length);
  return report;
}
