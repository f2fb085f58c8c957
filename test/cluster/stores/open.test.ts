import { expect, test } from '@jest/globals';
import { execa } from 'execa';
import { openStore } from '../../../cluster/stores/open.js';
import { packagePath } from '../../../shared/package-path.js';
import { useOfflineCloud } from '../../support/servers/emulators/index.js';
import { freeAddress } from '../../support/servers/loopback.js';
import { failureOf } from './contract.js';

useOfflineCloud();

const nowhere = await freeAddress();
const storage = { s3: { endpoint: nowhere, region: 'us-east-1' }, gcs: { endpoint: nowhere, anonymous: true } };

test.each([
  ['ftp://host/a', {}, 'storage-uri-invalid'],
  ['s3:///a', {}, 'storage-uri-invalid'],
  ['gs://bucket/a/../b', {}, 'storage-uri-invalid'],
  ['s3://key:hunter2@bucket/a', {}, 'storage-uri-invalid'],
  ['s3://key:hunter2/more@bucket/a', {}, 'storage-uri-invalid'],
  ['hdfs:///a', {}, 'hdfs-address-missing'],
  ['hdfs:///a', { nameNodes: ['127.0.0.1:9870'] }, 'storage-options-invalid'],
  ['hdfs:///a', { nameNodes: [nowhere.replace('//', '//me:hunter2@')] }, 'storage-options-invalid'],
  ['hdfs:///a', { nameNodes: [nowhere], timeoutSeconds: 0 }, 'storage-options-invalid'],
  ['hdfs:///a', { nameNodes: [nowhere], caFile: 'no-such.pem' }, 'storage-options-invalid'],
])('%s with %j is refused', async (uri, hdfs, code) => {
  const failure = await failureOf(openStore(uri, { ...storage, hdfs }).then((store) => store.stat(uri)));
  expect(failure).toMatchObject({ code, fix: expect.any(String) });
  expect(failure.shown).not.toContain('hunter2');
});

test('an SDK is loaded only for its own scheme', async () => {
  const script = `
    const { cache } = (await import('node:module')).createRequire(import.meta.url);
    const { openStore } = await (await import('jiti')).createJiti(import.meta.url).import('./cluster/stores/open.ts');
    for (const uri of ['a/path', 'hdfs:///a']) {
      await openStore(uri);
      console.log(JSON.stringify(['webhdfs', '@aws-sdk', 'google-auth-library'].filter((sdk) => Object.keys(cache).some((file) => file.includes('node_modules/' + sdk)))));
    }`;
  const { stdout } = await execa('node', ['--input-type=module', '-e', script], { cwd: packagePath() });
  expect(stdout.split('\n')).toEqual(['[]', '["webhdfs"]']);
});
