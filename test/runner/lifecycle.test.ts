import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { pipeline, rows, run } from 'recloom';
import { emptyReport } from '../../runner/build-report.js';
import { attach } from '../../runner/detached.js';
import { folderWith } from '../support/cli.js';

test.each([
  ['{"format": 1, "pipel', 'it is not JSON'],
  ['{"format": 99}', '(format: '],
])('the unreadable report %s fails the run plainly', async (written, fault) => {
  const on = {
    start: async () => undefined,
    wait: async () => ({ status: 'succeeded', log: 'driver.log' }),
    collect: async (_, file) => (file === 'report.json' ? Buffer.from(written) : undefined),
  };
  await expect(run(pipeline('a', { a: rows([{ a: 1 }]) }), { on, root: folderWith() })).rejects.toMatchObject({
    code: 'unreadable-report',
    message: expect.stringContaining(fault),
  });
});

const ONE_TABLE = pipeline('a', { a: rows([{ a: 1 }]) });
const STARTED = '{"format":1,"event":"started","stages":1}\n{"format":1,"event":"stageStarted","stage":"a"}\n';
const UNFINISHED = JSON.stringify({
  ...emptyReport('a', 'run'),
  stages: [{ name: 'a', at: 'here:1', inputs: [], status: 'skipped', seconds: 0, rows: 0, path: null }],
});

/** A job that leaves these files and ends after 0.6 s. */
function endingAs(status, files) {
  return {
    start: async () => undefined,
    wait: () => sleep(600, { status, log: 'driver.log' }),
    cancel: async () => undefined,
    collect: async (_, file, offset) => files[file] && Buffer.from(files[file]).subarray(offset),
    detachable: { resume: async () => undefined },
  };
}

const reportOf = (running) => running.catch(({ report }) => report);

test.each(['cancelled', 'failed'])('a job that was %s without a last word lasted until then', async (status) => {
  const on = endingAs(status, { 'events.jsonl': STARTED, 'report.json': UNFINISHED });
  const report = await reportOf(run(ONE_TABLE, { on, root: folderWith() }));
  expect(report).toMatchObject({ status, stages: [{ status }] });
  expect(report.stages[0].seconds).toBeGreaterThan(0.1);
  expect(report.seconds).toBeGreaterThanOrEqual(report.stages[0].seconds);
});

test('so did a run that ended before its job had a report', async () => {
  const failing = {
    start: () => sleep(600).then(() => Promise.reject(Object.assign(new Error(), { syscall: 'open' }))),
  };
  for (const on of [endingAs('cancelled', {}), failing]) {
    expect((await reportOf(run(ONE_TABLE, { on, root: folderWith() }))).seconds).toBeGreaterThan(0.5);
  }
});

test('the time until someone picks up a run counts only if the run was still going', async () => {
  const created = new Date(Date.now() - 3_600_000).toISOString();
  const record = () => ({ pipeline: 'a', run: 'run', created, folder: folderWith() });
  expect((await reportOf(attach(record(), endingAs('failed', {})))).seconds).toBeLessThan(60);
  const cancelled = record();
  const { seconds } = await reportOf(attach(cancelled, endingAs('cancelled', {}), { signal: AbortSignal.abort() }));
  expect(seconds).toBeGreaterThan(3600);
  const again = attach({ ...cancelled, ending: { status: 'cancelled' } }, endingAs('cancelled', {}));
  expect((await reportOf(again)).seconds).toBe(seconds);
});

test('an event that is read while half written arrives once, whole', async () => {
  const bytes = Buffer.from('{"format":1,"event":"status","message":"音楽"}\n');
  const cuts = [10, bytes.indexOf('音') + 1];
  const on = {
    ...endingAs('failed', {}),
    wait: async () => {
      while (cuts.length > 0) await sleep(20);
      return { status: 'failed', log: 'driver.log' };
    },
    collect: async (_, file, offset) => (file === 'events.jsonl' ? bytes.subarray(offset, cuts.shift()) : undefined),
  };
  const events = [];
  await reportOf(run(ONE_TABLE, { on, root: folderWith(), onEvent: (event) => events.push(event) }));
  expect(events).toEqual([{ event: 'status', message: '音楽' }]);
});
