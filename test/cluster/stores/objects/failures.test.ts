import { describe, expect, test } from '@jest/globals';
import { openStore } from '../../../../cluster/stores/open.js';
import { useOfflineCloud } from '../../../support/servers/emulators/index.js';
import { freeAddress, serve } from '../../../support/servers/loopback.js';
import { failureOf } from '../contract.js';

useOfflineCloud();

const storeAt = (scheme, endpoint, timeoutSeconds = 10) =>
  openStore(`${scheme}://bucket`, {
    s3: { endpoint, timeoutSeconds, region: 'us-east-1' },
    gcs: { endpoint, timeoutSeconds, anonymous: true },
  });

/** How each of the five calls fails at `endpoint`. */
async function failuresAt(scheme, endpoint, timeoutSeconds?) {
  const store = await storeAt(scheme, endpoint, timeoutSeconds);
  const uri = `${scheme}://bucket/file`;
  return Promise.all(
    [store.read(uri), store.write(uri, 'x'), store.stat(uri), store.list(uri), store.remove(uri)].map(failureOf),
  );
}

async function withServer(listener, use) {
  const server = await serve(listener);
  try {
    return await use(server.url);
  } finally {
    await server.stop();
  }
}

const codes = (failures) => failures.map(({ code }) => code);

describe.each(['s3', 'gs'])('%s://', (scheme) => {
  test.concurrent.each([
    [403, 'storage-denied'],
    [503, 'storage-unavailable'],
  ])('HTTP %i is %s, and shows no credentials', async (status, code) => {
    const quoteRequest = ({ headers }, response) =>
      response.writeHead(status).end(`<Error><Code>No</Code><Message>${headers.authorization}</Message></Error>`);
    const failures = await withServer(quoteRequest, (url) => failuresAt(scheme, url));
    expect(codes(failures)).toEqual(Array(5).fill(code));
    for (const { shown } of failures) expect(shown).not.toMatch(/dummy|Signature/);
  });

  test.concurrent('a server that is down is not an empty store', async () => {
    expect(codes(await failuresAt(scheme, await freeAddress()))).toEqual(Array(5).fill('storage-unreachable'));
  });

  test.concurrent('a silent server times out', async () => {
    const failures = await withServer(
      () => undefined,
      (url) => failuresAt(scheme, url, 0.2),
    );
    expect(codes(failures)).toEqual(Array(5).fill('storage-timeout'));
  });

  test.concurrent.each([
    ['breaks off', (response) => response.destroy(), /^storage-(unreachable|timeout)$/],
    ['stalls', () => undefined, /^storage-timeout$/],
  ])('a download that %s is no short file', async (_, then, code) => {
    const sendPart = (request, response) =>
      response.writeHead(200, { 'content-length': 100 }).write('part', () => then(response));
    const failure = await withServer(sendPart, async (url) =>
      failureOf((await storeAt(scheme, url, 2)).read(`${scheme}://bucket/file`)),
    );
    expect(failure.code).toMatch(code);
  });
});

test('a key that S3 refuses within a successful batch fails the removal', async () => {
  const refuseOne = ({ method }, response) =>
    response.end(
      method === 'GET'
        ? '<ListBucketResult><IsTruncated>false</IsTruncated></ListBucketResult>'
        : '<DeleteResult><Error><Key>kept</Key><Code>AccessDenied</Code></Error></DeleteResult>',
    );
  const failure = await withServer(refuseOne, async (url) =>
    failureOf((await storeAt('s3', url)).remove('s3://bucket/kept')),
  );
  expect(failure).toMatchObject({ code: 'storage-denied', message: expect.stringContaining('AccessDenied for kept') });
});

test('missing AWS credentials are named', async () => {
  Object.assign(process.env, { AWS_ACCESS_KEY_ID: '', AWS_SECRET_ACCESS_KEY: '' });
  try {
    expect(codes(await failuresAt('s3', await freeAddress()))).toEqual(Array(5).fill('storage-credentials-missing'));
  } finally {
    useOfflineCloud();
  }
});

test('missing Google credentials are named', async () => {
  process.env.GOOGLE_APPLICATION_CREDENTIALS = '/dev/null/no-such-key.json';
  try {
    const store = await openStore('gs://bucket', { gcs: { endpoint: await freeAddress() } });
    const calls = [store.read('gs://bucket/a'), store.write('gs://bucket/a', 'x'), store.list('gs://bucket/a')];
    expect(codes(await Promise.all(calls.map(failureOf)))).toEqual(Array(3).fill('storage-credentials-missing'));
  } finally {
    useOfflineCloud();
  }
});
