import { createHash } from 'node:crypto';
import { mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { cachedJar } from '../../../cluster/connectors/cache.js';
import { connectorSettings } from '../../../cluster/connectors/settings.js';
import { serve } from '../../support/servers/loopback.js';
import { sparkHome } from '../../support/servers/spark-home.js';

const CONTENT = 'not much of a jar';
const JAR = {
  group: 'org.example',
  name: 'thing',
  version: '1.0',
  classifier: 'shaded',
  bytes: CONTENT.length,
  sha256: createHash('sha256').update(CONTENT).digest('hex'),
};

let cacheFolder, mirror;

beforeEach(async () => {
  cacheFolder = await mkdtemp(join(tmpdir(), 'recloom cache é '));
  mirror = await serve(({ url }, response) => {
    response.statusCode = url === '/org/example/thing/1.0/thing-1.0-shaded.jar' ? 200 : 404;
    response.end(CONTENT);
  });
  process.env.DEFAULT_ARTIFACT_REPOSITORY = mirror.url;
});

afterEach(async () => {
  await mirror.stop();
  await rm(cacheFolder, { recursive: true });
});

async function fetchJar(jar) {
  const notes = [];
  return { path: await cachedJar(jar, { sparkHome, cacheFolder, notify: (note) => notes.push(note) }), notes };
}

const options = (more) => ({ sparkHome, cacheFolder, hadoopVersion: '3.5.0', notify: () => undefined, ...more });

test('nothing is fetched for local files and HDFS', async () => {
  expect(await connectorSettings(['data.csv', 'file:///a', 'hdfs:///b'], options())).toEqual({});
  expect(await readdir(cacheFolder)).toEqual([]);
});

test('a jar is downloaded once, and again when the cached one is damaged', async () => {
  const { path, notes } = await fetchJar(JAR);
  expect(notes).toEqual([expect.stringContaining('org.example.thing-1.0.jar')]);
  expect(await fetchJar(JAR)).toEqual({ path, notes: [] });
  await writeFile(path, 'cut');
  await fetchJar(JAR);
  expect(await readFile(path, 'utf8')).toBe(CONTENT);
});

test.each([
  ['connector-checksum-mismatch', { sha256: '0'.repeat(64) }],
  ['connector-download-failed', { version: '2.0' }],
])('%s leaves nothing in the cache', async (code, change) => {
  await expect(fetchJar({ ...JAR, ...change })).rejects.toMatchObject({ code });
  expect(await readdir(join(cacheFolder, 'connectors'))).toEqual([]);
});

test.each([
  ['connector-unsupported', { hadoopVersion: '2.7.4' }],
  ['connector-unsupported', { hadoopVersion: '3.3.4' }],
  ['storage-options-invalid', { storage: { s3: { endpoint: 'http://user:secret@127.0.0.1' } } }],
])('%s is raised before any download', async (code, change) => {
  await expect(connectorSettings(['s3://bucket/a', 'gs://bucket/a'], options(change))).rejects.toMatchObject({ code });
  expect(await readdir(cacheFolder)).toEqual([]);
});
