// One file, so that all these tests share one HDFS.
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { openStore } from '../../../../cluster/stores/open.js';
import { startHdfs } from '../../../support/servers/hadoop/index.js';
import { failureOf, storeContract, text } from '../contract.js';
import { faultTests } from './faults.js';
import { gatewayTests } from './gateways.js';

const PAGE = 3;

let cluster, store;

beforeAll(async () => {
  cluster = await startHdfs({
    'dfs.ls.limit': PAGE,
    'dfs.webhdfs.rest-csrf.enabled': true,
    'dfs.webhdfs.rest-csrf.browser-useragents-regex': '.*',
  });
  store = await openStore(cluster.uri, cluster.storage);
});
afterAll(() => cluster?.stop());

describe('the contract', () => storeContract(() => ({ folder: cluster.uri, storage: cluster.storage })));
describe('faults', () => faultTests(() => cluster));
describe('gateways', () => gatewayTests(() => cluster));

test('a listing goes on over pages, whatever name a page ends on', async () => {
  const uris = Array.from({ length: 3 * PAGE + 1 }, (_, index) => `hdfs:///paged/${index} é+%3A&`);
  await Promise.all(uris.map((uri) => store.write(uri, 'x')));
  expect((await store.list('hdfs:///paged')).map(({ uri }) => uri)).toEqual(uris);
});

test('safe mode stops writing but not reading', async () => {
  await store.write('hdfs:///safe', 'old');
  await cluster.command('enter-safe-mode');
  try {
    expect(await failureOf(store.write('hdfs:///safe', 'new'))).toMatchObject({ code: 'hdfs-safe-mode' });
    expect(await failureOf(store.remove('hdfs:///safe'))).toMatchObject({ code: 'hdfs-safe-mode' });
    expect(text(await store.read('hdfs:///safe'))).toBe('old');
  } finally {
    await cluster.command('leave-safe-mode');
  }
});

test('a user without the right is named, in one line', async () => {
  const guest = await openStore(cluster.uri, { hdfs: { ...cluster.storage.hdfs, user: 'guest' } });
  const { code, message } = await failureOf(guest.write('hdfs:///closed/file', 'x'));
  expect(code).toBe('storage-denied');
  expect(message).toMatch(/^Could not write hdfs:\/\/\/closed\/file: .*user=guest.*$/);
});

test('a write onto a folder, below a file or to an illegal name fails and changes nothing', async () => {
  await store.write('hdfs:///taken/file', 'x');
  for (const uri of ['hdfs:///taken', 'hdfs:///taken/file/below', 'hdfs:///taken/a:b']) {
    expect(await failureOf(store.write(uri, 'y'))).toMatchObject({ code: 'storage-failed' });
  }
  expect(await store.list('hdfs:///taken')).toMatchObject([{ uri: 'hdfs:///taken/file' }]);
});

test('the RPC port is told from the HTTP port', async () => {
  const wrong = await openStore(cluster.uri, { hdfs: { nameNodes: [cluster.uri.replace('hdfs', 'http')] } });
  expect((await failureOf(wrong.stat('hdfs:///a'))).fix).toContain('not the RPC port');
});
