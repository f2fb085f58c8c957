/** How a run is concluded from what the job wrote and what the platform says, with launchers that play a part. */
import { expect, jest, test } from '@jest/globals';
import { local, pipeline, rows, run, RunError } from 'recloom';
import { emptyReport } from '../../runner/build-report.js';
import { folderWith } from '../support/cli.js';

const study = pipeline('study', { table: rows([{ a: 1 }]) });
const root = folderWith();
const stage = {
  name: 'rows',
  at: 'x.ts:1',
  inputs: [],
  status: 'skipped',
  seconds: 0,
  rows: 0,
  path: null,
};
const lines = (...events) => events.map((event) => `${JSON.stringify({ format: 1, ...event })}\n`).join('');
const FINISHED = lines({ event: 'finished', status: 'succeeded' });

function playing({ events, status, ending }) {
  const report = JSON.stringify({ ...emptyReport('study', 'id'), status, stages: [stage] });
  return {
    label: 'play',
    start: async () => 'handle',
    wait: async () => ({ log: 'the.log', ...ending }),
    collect: async (_, file, offset = 0) => Buffer.from(file === 'report.json' ? report : events).subarray(offset),
    cancel: jest.fn(async () => undefined),
  };
}

const outcome = (on, options = {}) => run(study, { on, root, ...options }).catch((error) => error);

test('success takes both the platform and the final event', async () => {
  const done = { events: FINISHED, status: 'succeeded', ending: { status: 'succeeded' } };
  expect(await outcome(playing(done))).toMatchObject({ status: 'succeeded', log: 'the.log' });
  expect(await outcome(playing({ ...done, events: FINISHED.slice(0, -1) }))).toBeInstanceOf(RunError);
  expect(await outcome(playing({ ...done, ending: { status: 'failed' } }))).toBeInstanceOf(RunError);
});

test("a job that is killed fails in the stage that was running, with the platform's cause", async () => {
  const ending = { status: 'failed', cause: { code: 'job-killed', message: 'Killed.' } };
  const error = await outcome(
    playing({ events: lines({ event: 'stageStarted', stage: 'rows' }), status: 'running', ending }),
  );
  expect(error).toMatchObject({ code: 'job-killed', report: { status: 'failed', stages: [{ status: 'failed' }] } });
  expect(error.message).toBe("In stage 'rows' (x.ts:1):\nKilled.\nFull log: the.log");
});

test('an event of another format ends the job rather than be misread', async () => {
  const launcher = playing({
    events: FINISHED.replace('1', '2'),
    status: 'succeeded',
    ending: { status: 'succeeded' },
  });
  expect(await outcome(launcher)).toMatchObject({ code: 'unreadable-event' });
  expect(launcher.cancel).toHaveBeenCalled();
});

test('what goes wrong before the start is a RunError too', async () => {
  expect(await outcome(local(), { signal: AbortSignal.abort() })).toMatchObject({ report: { status: 'cancelled' } });
  expect(await outcome(local(), { params: { none: 1 } })).toMatchObject({ code: 'invalid-pipeline' });
  expect(await outcome(local({ memory: '4 GB' }))).toMatchObject({ code: 'invalid-option' });
  expect(await outcome(local(), { root: `${folderWith({ file: '' })}/file` })).toMatchObject({
    code: 'storage-failed',
  });
});
