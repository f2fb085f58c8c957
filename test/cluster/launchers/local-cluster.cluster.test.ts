/** Two executors in JVMs of their own, which reach the driver's files only as a cluster's would. */
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { als, csv, gridSearch, local, pipeline, run, splitPerUser } from 'recloom';
import { generateListens, listensAsCsv } from '../../../pipelines/data/listens.js';
import { folderWith, QUICK_JVM } from '../../support/cli.js';

const MINUTES = 60_000;
const listens = listensAsCsv(generateListens({ listeners: 3000, artists: 6000, genres: 12, seed: 1 }));
const folder = folderWith({ 'listens.csv': listens });

const study = pipeline('study', { ranks: [16, 32, 64, 128] }, ({ ranks }) => {
  const plays = csv(join(folder, 'listens.csv'), { listener: 'string', artist: 'string', plays: 'int' })
    .interactions({ user: 'listener', item: 'artist', value: 'plays' })
    .weigh('log');
  const split = splitPerUser(plays, { validation: 0.2, seed: 1 });
  const model = als({ feedback: 'implicit' });
  return { search: gridSearch(model, { split, grid: { rank: ranks, reg: [0.3] }, select: 'ndcg@10' }) };
});

/** The trials, and by Spark's own log, the executors of each stage whose description matches. */
async function onTwoExecutors(name, options, params) {
  const log = join(folder, `${name}-log`);
  mkdirSync(log);
  const properties = {
    'spark.master': 'local-cluster[2, 1, 1024]',
    'spark.sql.shuffle.partitions': 2,
    'spark.eventLog.enabled': true,
    'spark.eventLog.dir': log,
    'spark.eventLog.compress': false,
    'spark.eventLog.rolling.enabled': false,
  };
  const report = await run(study, { on: local({ ...options, properties }), root: join(folder, name), params });
  const lines = readFileSync(join(log, readdirSync(log)[0]), 'utf8')
    .trim()
    .split('\n');
  const events = lines.map((line) => JSON.parse(line));
  const stages = events
    .filter(({ Event }) => Event === 'SparkListenerStageCompleted')
    .map((each) => each['Stage Info']);
  const tasks = events.filter(({ Event }) => Event === 'SparkListenerTaskEnd');
  function executorsOf(pattern) {
    const ids = stages
      .filter((stage) => pattern.test(JSON.stringify(stage['RDD Info'])))
      .map((each) => each['Stage ID']);
    return tasks.filter((task) => ids.includes(task['Stage ID'])).map((task) => task['Task Info']['Executor ID']);
  }
  return { trials: report.results.search.trials, executorsOf };
}

let expected;

beforeAll(async () => {
  Object.assign(process.env, QUICK_JVM);
  expected = (await run(study, { root: join(folder, 'local') })).results.search.trials;
}, 5 * MINUTES);

test(
  "native trials spread over both executors, and give one machine's figures to the last digit",
  async () => {
    const { trials, executorsOf } = await onTwoExecutors('native', {});

    expect(trials.map(({ engine, metrics }) => [engine, metrics])).toEqual(
      expected.map(({ metrics }) => ['native', metrics]),
    );
    expect(executorsOf(/trials\/task\.py/)).toHaveLength(4);
    expect(new Set(executorsOf(/trials\/task\.py/))).toEqual(new Set(['0', '1']));
  },
  5 * MINUTES,
);

test(
  'with less memory than the item factors take, auto moves to MLlib, says why, and both executors score',
  async () => {
    const { trials, executorsOf } = await onTwoExecutors('capped', { workerMemory: '1m' }, { ranks: [64] });

    const [{ engine, engineReason, metrics }] = trials;
    expect(engine).toBe('mllib');
    expect(engineReason).toMatch(/needs about 0\.3\d GB, and an executor has 0\.00 GB/);
    expect(executorsOf(/MapInArrow/).sort()).toEqual(['0', '1']);
    // With as many cores, MLlib starts from the same factors.
    const on = local({ cores: 2, workerMemory: '1m' });
    const { results } = await run(study, { on, root: join(folder, 'local'), params: { ranks: [64] } });
    expect(metrics['ndcg@10'].value).toBeCloseTo(results.search.best.metrics['ndcg@10'].value, 6);
  },
  5 * MINUTES,
);
