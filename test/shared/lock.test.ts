import { lutimesSync, readdirSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { withLock } from '../../shared/lock.js';
import { folderWith } from '../support/cli.js';

const notify = () => undefined;

function abandon(lock) {
  symlinkSync(String(process.pid), lock);
  lutimesSync(lock, 0, 0);
}

test.each([[['lock']], [['lock', 'lock.removal']]])(
  'of many waiters, one takes over the abandoned %j',
  async (names) => {
    for (let round = 0; round < 20; round++) {
      const folder = folderWith();
      for (const name of names) abandon(join(folder, name));
      const done = new AbortController();
      let [holders, most] = [0, 0];
      async function work() {
        most = Math.max(most, ++holders);
        await sleep(20);
        holders--;
        done.abort();
      }
      const waiters = [];
      while (waiters.length < 12) {
        waiters.push(withLock(join(folder, 'lock'), { notify, signal: done.signal }, work).catch(({ name }) => name));
        await turn();
      }
      expect((await Promise.all(waiters)).filter((ending) => ending && ending !== 'AbortError')).toEqual([]);
      expect(most).toBe(1);
      expect(readdirSync(folder)).toEqual([]);
    }
  },
);

test("a holder whose lock was taken over leaves the new holder's", async () => {
  const lock = join(folderWith(), 'lock');
  await withLock(lock, { notify }, async () => {
    rmSync(lock);
    symlinkSync(String(process.ppid), lock);
  });
  expect(readlinkSync(lock)).toBe(String(process.ppid));
});
