import { expect, test } from '@jest/globals';
import { causeOf } from '../../../cluster/launchers/remote/cause.js';
import { RemoteJob } from '../../../cluster/launchers/remote/job.js';

const FAILED = { status: 'failed', cause: { code: 'job-failed', message: 'No reason.' }, logIsComing: true };

test.each([
  ['a cause is found', ['Starting', 'java.lang.OutOfMemoryError'], 'out-of-memory', 2],
  ['it is complete', ['Starting', 'Working', 'End'], 'job-failed', 3],
  ['the time is up', ['Starting'], 'job-failed', 19],
])('a partial log is read again until %s', async (_, pieces, code, expectedReads) => {
  let reads = 0;
  const platform = {
    logIsComplete: async () => pieces[reads] === 'End',
    log: async () => pieces.slice(0, ++reads).join('\n'),
  };
  const job = new RemoteJob({ outbox: 'outbox' }, { read: async () => undefined }, 1, { notify: () => undefined });
  expect([(await causeOf(job, platform, FAILED)).code, reads]).toEqual([code, expectedReads]);
});
