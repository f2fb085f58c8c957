import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { openStore } from '../../cluster/stores/open.js';
import { startHdfs } from '../support/servers/hadoop/index.js';
import { expectFailure, startRun } from './support/running.js';
import { expectRecovery, MODEL, newProject, stagesThatRan, undisturbed, withAllBut } from './support/study.js';

const LONGEST_FAILURE_MS = 180_000;

let hdfs;

beforeAll(async () => {
  hdfs = await startHdfs();
});

afterAll(() => hdfs.stop());

test('HDFS goes away while Spark writes a model to it', async () => {
  const root = `${hdfs.uri}/root`;
  const store = await openStore(root, hdfs.storage);
  const project = await withAllBut(MODEL, { ...newProject(), root, store, env: { HADOOP_CONF_DIR: hdfs.confDir } });
  const model = `${root}/stages/${undisturbed.results.model.path.split('/').at(-3)}`;
  // Its folders come and go as they are listed.
  const written = () => store.list(model).catch(() => []);

  const run = startRun(project);
  await run.until(async () => (await written()).some(({ uri }) => uri.includes('/_temporary/')), 200);
  await hdfs.command('go-away');
  const gone = Date.now();
  const { error } = await expectFailure(run, 'storage-unreachable');
  expect(error.stage).toBe('model');
  expect(Date.now() - gone).toBeLessThan(LONGEST_FAILURE_MS);

  await hdfs.command('come-back');
  expect(stagesThatRan(await expectRecovery(project))).toEqual(['model']);
});
