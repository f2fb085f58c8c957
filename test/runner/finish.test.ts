import { expect, test } from '@jest/globals';
import { pipeline, rows, run } from 'recloom';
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
