import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { openStore } from '../../../../cluster/stores/open.js';
import { useOfflineCloud, startGcs, startS3 } from '../../../support/servers/emulators/index.js';
import { failureOf, storeContract } from '../contract.js';

useOfflineCloud();

describe.each([
  ['s3', startS3, (key) => [`/bucket/${key}`, 'PUT']],
  ['gs', startGcs, (key) => [`/upload/storage/v1/b/bucket/o?uploadType=media&name=${key}`, 'POST']],
])('%s://', (scheme, start, uploadRequest) => {
  let server, store;

  beforeAll(async () => {
    server = await start();
    await server.createBucket('bucket');
    store = await openStore(`${scheme}://bucket`, server.storage);
  });
  afterAll(() => server?.stop());

  async function putEmpty(key) {
    const [path, method] = uploadRequest(key);
    expect((await fetch(server.endpoint + path, { method })).status).toBe(200);
  }

  storeContract(() => ({ folder: `${scheme}://bucket`, storage: server.storage }));

  test('more files than one page holds are listed and removed, and folder markers are not files', async () => {
    const keys = Array.from({ length: 1003 }, (_, index) => `many/${String(index).padStart(4, '0')}`);
    for (const key of ['many/', 'many/empty/', ...keys]) await putEmpty(key);
    const found = await store.list(`${scheme}://bucket/many`);
    expect(found.map(({ uri }) => uri)).toEqual(keys.map((key) => `${scheme}://bucket/${key}`));
    await store.remove(`${scheme}://bucket/many`);
    expect(await store.list(`${scheme}://bucket/many`)).toEqual([]);
  });

  test('a missing bucket is named', async () => {
    expect(await failureOf(store.list(`${scheme}://absent/a`))).toMatchObject({ code: 'storage-bucket-missing' });
    expect(await failureOf(store.write(`${scheme}://absent/a`, 'x'))).toMatchObject({ code: 'storage-bucket-missing' });
  });
});
