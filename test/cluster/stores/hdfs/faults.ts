import { randomUUID } from 'node:crypto';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { openStore } from '../../../../cluster/stores/open.js';
import { freeAddress } from '../../../support/servers/loopback.js';
import { failureOf, text } from '../contract.js';
import { answer, remoteException, startRelay } from './relay.js';

/** Faults on the way to a real HDFS. The `webhdfs` package's own methods hang on most, or take them for success. */
export function faultTests(cluster) {
  let relay, intercept, direct, folder, file;
  const through = (options = {}) =>
    openStore(file, { hdfs: { nameNodes: [relay.url], timeoutSeconds: 2, ...options } });
  const at = (wanted, act) => (exchange) => exchange.step === wanted && act(exchange);
  const contents = async () =>
    Promise.all((await direct.list(folder)).map(async ({ uri }) => text(await direct.read(uri))));

  beforeEach(async () => {
    folder = `${cluster().uri}/${randomUUID()}`;
    file = `${folder}/file`;
    direct = await openStore(file, cluster().storage);
    await direct.write(file, 'old');
    intercept = () => false;
    relay = await startRelay(cluster().storage.hdfs.nameNodes[0], (exchange) => intercept(exchange));
  });
  afterEach(() => relay.stop());

  test.each(['CREATE', 'CREATE data', 'RENAME'])('a 503 at %s fails a write, which changes nothing', async (step) => {
    intercept = at(step, ({ response }) => answer(response, 503, '<html>Busy</html>'));
    expect(await failureOf((await through()).write(file, 'new'))).toMatchObject({ code: 'storage-unavailable' });
    expect(await contents()).toEqual(['old']);
  });

  test.each([
    ['an error page', ({ response }) => answer(response, 503, '<html>Busy</html>'), 'storage-unavailable'],
    ['an empty 401', ({ response }) => answer(response, 401), 'storage-denied'],
    ['silence', () => true, 'storage-timeout'],
    [
      'a download cut short',
      ({ response }) => {
        response.writeHead(200, { 'content-length': 3 }).write('o', () => response.destroy());
        return true;
      },
      'storage-unavailable',
    ],
  ])("%s is not taken for a file's content", async (_, fault, code) => {
    intercept = at('OPEN data', fault);
    expect(await failureOf((await through()).read(file))).toMatchObject({ code });
  });

  test('an upload that lost bytes does not get the name', async () => {
    intercept = at('CREATE data', (exchange) => (exchange.body = exchange.body.subarray(1)));
    expect((await failureOf((await through()).write(file, 'new'))).message).toContain('Only 2 of 3 bytes');
    expect(await contents()).toEqual(['old']);
  });

  test('a rename or a delete that answers false is a failure', async () => {
    intercept = ({ step, response }) =>
      ['RENAME', 'DELETE'].includes(step) && answer(response, 200, { boolean: false });
    const store = await through();
    expect((await failureOf(store.write(`${folder}/other`, 'new'))).message).toContain('refused to give');
    expect((await failureOf(store.remove(file))).message).toContain('refused to delete');
  });

  test('a passing fault is ridden out, even when the lost reply was a success', async () => {
    const faults = [
      at('GETFILESTATUS', ({ response }) => answer(response, 403, remoteException('RetriableException', 'Starting'))),
      at('RENAME', async ({ target, response }) => {
        await fetch(target, { method: 'PUT', headers: { 'x-xsrf-header': 'relay' } });
        response.destroy();
        return true;
      }),
    ];
    intercept = async (exchange) => Boolean((await faults[0]?.(exchange)) && faults.shift());
    await (await through({ timeoutSeconds: 20 })).write(file, 'new');
    expect(faults).toEqual([]);
    expect(await contents()).toEqual(['new']);
  });

  test('a listing whose pages do not advance ends', async () => {
    for (const name of 'abcdef') await direct.write(`${folder}/${name}`, name);
    intercept = ({ target }) => target.searchParams.delete('startafter');
    expect((await failureOf((await through()).list(folder))).message).toContain('same page');
  });

  test('a server that is down is not an empty file system', async () => {
    const store = await through({ nameNodes: [await freeAddress()] });
    for (const call of [store.read, store.stat, store.list, store.remove]) {
      expect(await failureOf(call(file))).toMatchObject({
        code: 'storage-unreachable',
        fix: expect.stringContaining('9870'),
      });
    }
  });

  test.each([200, 302, 404])('a web page with status %i is not taken for an answer', async (status) => {
    intercept = ({ response }) => answer(response, status, '<html>Welcome</html>');
    expect(await failureOf((await through()).stat(file))).toMatchObject({ code: 'hdfs-not-webhdfs' });
  });

  test('an unreachable DataNode is named, with the way round', async () => {
    const dataNode = await freeAddress();
    intercept = ({ step, response }) =>
      ['OPEN', 'CREATE'].includes(step) && answer(response, 307, '', { location: `${dataNode}/x?delegation=hunter2` });
    const store = await through();
    for (const failure of await Promise.all([store.read(file), store.write(file, 'new')].map(failureOf))) {
      expect(failure).toMatchObject({ code: 'hdfs-datanode-unreachable', message: expect.stringContaining(dataNode) });
      expect(failure.fix).toContain('HttpFS or Knox');
      expect(failure.shown).not.toContain('hunter2');
    }
  });

  test('a dead NameNode and a standby are passed over, and the active one is remembered', async () => {
    let asked = 0;
    intercept = ({ response }) => ++asked && answer(response, 403, remoteException('StandbyException', 'In standby'));
    const nameNodes = [await freeAddress(), relay.url];
    const store = await through({ nameNodes: [...nameNodes, ...cluster().storage.hdfs.nameNodes], timeoutSeconds: 20 });
    await store.write(file, 'new');
    expect(text(await store.read(file))).toBe('new');
    expect(asked).toBe(1);

    const { code, message } = await failureOf((await through({ nameNodes })).stat(file));
    expect(code).toBe('hdfs-standby');
    for (const address of nameNodes) expect(message).toContain(address);
  });
}
