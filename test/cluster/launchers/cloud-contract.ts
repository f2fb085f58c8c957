/** What every way of running on a cloud must do, whatever befalls it. */
import { expect, test } from '@jest/globals';
import { run } from 'recloom';
import { loadSubmission } from '../../../cluster/launchers/remote/submission-record.js';
import { attach, detach, dryRun } from '../../../runner/detached.js';
import { failureOf, reading, until } from './pipelines.js';

/**
 * `place()` gives the test's `cloud`, `on` (and `patient`, which polls slowly), `root`, `store`, and `made()` and `alive()`: how many jobs were made, and
 * how many clusters of the run's own still live. `calls` names the creating calls and the poll.
 */
export function cloudContract(place, calls: { create: string[]; poll: string }) {
  const options = (more = {}) => ({
    on: place().on,
    root: place().root,
    params: { path: `${place().root}/a.csv` },
    ...more,
  });
  const start = (more?) => run(reading, options(more));

  function expectOneJobAndNoCluster() {
    expect({ made: place().made(), alive: place().alive() }).toEqual({ made: 1, alive: 0 });
  }

  test('runs, with progress, and leaves nothing behind', async () => {
    const events = [];
    const report = await start({ onEvent: ({ event }) => events.push(event) });
    expect(report).toMatchObject({ status: 'succeeded', stages: [{ status: 'ran' }] });
    expect(events.filter((event) => event !== 'status')).toEqual(['stageFinished', 'finished']);
    expectOneJobAndNoCluster();
  });

  test.each(['lose-reply', 'lose-request', 'throttle'])('makes one job after %s on creating', async (fault) => {
    for (const call of calls.create) place().cloud.faults.inject(call, fault, 2);
    expect((await start()).status).toBe('succeeded');
    expectOneJobAndNoCluster();
  });

  test('takes no throttled or failed poll for a failed job', async () => {
    place().cloud.faults.inject(calls.poll, 'throttle', 10);
    place().cloud.faults.inject(calls.poll, 'lose-request', 10);
    expect((await start()).status).toBe('succeeded');
  });

  test('leaves a job running when contact is lost for good, and attach finishes it', async () => {
    place().cloud.faults.inject(calls.poll, 'deny', 1000);
    const { code, message, report } = await failureOf(start());
    expect([code, message]).toEqual(['contact-lost', expect.stringContaining(`recloom attach ${report.run}`)]);
    place().cloud.faults.clear();
    expect((await attach(await loadSubmission(report.run), place().on)).status).toBe('succeeded');
    expectOneJobAndNoCluster();
  });

  test('goes on with a submission of which no reply ever came, without a second job', async () => {
    place().cloud.faults.inject(calls.create.at(-1), 'lose-reply', 1000);
    for (const search of ['ListSteps', 'ListClusters']) place().cloud.faults.inject(search, 'lose-request', 1000);
    const { code, report } = await failureOf(start());
    expect(code).toBe('contact-lost');
    place().cloud.faults.clear();
    expect((await attach(await loadSubmission(report.run), place().on)).status).toBe('succeeded');
    expectOneJobAndNoCluster();
  });

  test.each(['throttle', 'deny'])('can cancel a job after a lost reply, and then %s for good', async (fault) => {
    const { cloud, on } = place();
    cloud.node.job = (outbox) => outbox.hang();
    cloud.faults.inject(calls.create.at(-1), 'lose-reply');
    for (const call of [calls.create.at(-1), 'ListSteps', 'ListClusters']) cloud.faults.inject(call, fault, 1000);
    const { code, report } = await failureOf(start());
    const record = await loadSubmission(report.run);
    expect([code, record.ending]).toEqual(['contact-lost', undefined]);
    cloud.faults.clear();
    expect((await failureOf(attach(record, on, { signal: AbortSignal.abort() }))).code).toBe('cancelled');
    expectOneJobAndNoCluster();
  });

  test("shows the job's own error before the log's", async () => {
    place().cloud.node.job = (outbox) => outbox.fail({ code: 'missing-file', message: 'There is no file.' });
    expect((await failureOf(start())).report.error).toMatchObject({ code: 'missing-file', kind: 'input' });
    expectOneJobAndNoCluster();
  });

  test("waits for a killed driver's late log, and blames the stage", async () => {
    const { cloud } = place();
    cloud.logsAreLate = true;
    cloud.node.job = (outbox) =>
      outbox
        .begin()
        .then(() => ({ failed: true, output: `java.lang.OutOfMemoryError: Java heap space\n${'.'.repeat(99)}` }));
    let uploading;
    const onEvent = ({ message }) => message?.includes("driver's log") && (uploading = cloud.lateLogs[0]());
    const { report } = await failureOf(start({ on: place().patient, onEvent }));
    await uploading;
    expect(report.error).toMatchObject({ code: 'out-of-memory', stage: 'listens' });
    expectOneJobAndNoCluster();
  });

  test("gives the platform's account when no log ever comes, and a success needs none", async () => {
    place().cloud.logsAreLate = true;
    expect((await start()).status).toBe('succeeded');
    place().cloud.node.job = async () => ({ failed: true, output: 'Killed' });
    expect((await failureOf(start())).message).toMatch(
      /^The (step|job|batch) failed\. (EMR gives no reason|.*exit 137)/,
    );
  });

  test('does not believe a success that the job never reported', async () => {
    place().cloud.node.job = async () => ({ failed: false, output: '' });
    expect((await failureOf(start())).message).toContain('without saying that it had finished');
  });

  test('cancels on an abort', async () => {
    const stop = new AbortController();
    place().cloud.node.job = (outbox) => outbox.hang();
    const onEvent = ({ event }) => event === 'stageStarted' && stop.abort();
    const { report } = await failureOf(start({ signal: stop.signal, onEvent }));
    expect(report).toMatchObject({ status: 'cancelled', stages: [{ status: 'cancelled' }] });
    expectOneJobAndNoCluster();
  });

  test('detaches; then status, cancel and logs work from the submission record alone', async () => {
    const { cloud, on, store } = place();
    cloud.node.job = (outbox) => outbox.hang().then(() => ({ failed: true, output: 'last words' }));
    const { run: id } = await detach(reading, options());
    await until(async () => (await on.detachable.status(await loadSubmission(id))).detail === '0 of 1 stages done');

    const following = failureOf(attach(await loadSubmission(id), on));
    expect((await failureOf(attach(await loadSubmission(id), on, { signal: AbortSignal.abort() }))).code).toBe(
      'cancelled',
    );
    expect((await following).code).toBe('cancelled');
    const record = await loadSubmission(id);
    expect(await on.detachable.status(record)).toEqual({ status: 'cancelled' });
    expect(await on.detachable.log(record)).toBe('last words');
    expect(await store.stat(`${record.outbox}/cancel`)).toBeDefined();
    expectOneJobAndNoCluster();
  });

  test('a run that has failed stays so when it is cancelled', async () => {
    const { cloud, on } = place();
    cloud.node.job = (outbox) => outbox.fail({ code: 'missing-file', message: 'There is no file.' });
    const { run: id } = await detach(reading, options());
    await until(async () => (await on.detachable.status(await loadSubmission(id))).status === 'failed');
    const { code } = await failureOf(attach(await loadSubmission(id), on, { signal: AbortSignal.abort() }));
    expect(code).toBe('missing-file');
    expectOneJobAndNoCluster();
  });

  test('names a missing right, at the first try', async () => {
    place().cloud.faults.inject(calls.create[0], 'deny');
    expect((await failureOf(start())).code).toBe('cluster-denied');
    expect(place().made()).toBe(0);
  });

  test('a dry run calls nothing, and shows what a run then stages and sends', async () => {
    const { cloud, store, root } = place();
    const planned = await dryRun(reading, options());
    expect([cloud.faults.calls, await store.list(root)]).toEqual([[], []]);

    await start();
    const files = planned.filter(({ call, request }) => call === 'stage' && !request.uri.endsWith('settings.json'));
    expect(files.map(({ request }) => request.uri)).toContainEqual(expect.stringMatching(/job\.py$/));
    for (const { request } of files) expect(await store.stat(request.uri)).toMatchObject(request);
    const sent = planned.filter(({ call }) => call !== 'stage');
    expect(sent.map(({ call }) => call)).toEqual(calls.create);
    // The run's id, and so its settings, are new each time; gRPC sends long numbers as text.
    const general = (request) =>
      JSON.parse(
        JSON.stringify(request, (key, value) => (key === 'seconds' ? Number(value) : value)).replace(
          /\d{8}-\d{6}-\w{6}|\w{32}(?=\/settings)/g,
          '',
        ),
      );
    for (const { call, request } of sent)
      expect(general(cloud.faults.requests(call)[0])).toMatchObject(general(request));
  });
}
