import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { openStore } from '../../../../cluster/stores/open.js';
import { startHaHdfs } from '../../../support/servers/hadoop/index.js';
import { failureOf, text } from '../contract.js';

let cluster;

beforeAll(async () => {
  cluster = await startHaHdfs();
});
afterAll(() => cluster?.stop());

test('a store follows the active NameNode of a real pair', async () => {
  const file = `${cluster.uri}/folder/file`;
  const { nameNodes } = cluster.storage.hdfs;
  const store = await openStore(file, { hdfs: { nameNodes: nameNodes.toReversed() } });
  await store.write(file, 'first');

  await cluster.command('stand-by', 0);
  const impatient = await openStore(file, { hdfs: { nameNodes, timeoutSeconds: 3 } });
  expect(await failureOf(impatient.write(file, 'lost'))).toMatchObject({ code: 'hdfs-standby' });

  await Promise.all([store.write(file, 'second'), cluster.command('activate', 1)]);
  expect(text(await store.read(file))).toBe('second');

  await cluster.command('shut-down', 0);
  const fresh = await openStore(file, cluster.storage);
  await fresh.write(file, 'third');
  expect(text(await fresh.read(file))).toBe('third');
  expect(await fresh.list(cluster.uri)).toMatchObject([{ uri: file }]);
});
