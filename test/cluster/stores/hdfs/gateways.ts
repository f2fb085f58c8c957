import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from '@jest/globals';
import { execa } from 'execa';
import { openStore } from '../../../../cluster/stores/open.js';
import { serve } from '../../../support/servers/loopback.js';
import { failureOf, text } from '../contract.js';
import { answer, remoteException, startRelay } from './relay.js';

const basicAuth = { user: 'ada', password: 'hunter2 é:/' };
const FILE = 'hdfs:///gateway/p=a%3Ab/é';

/** Stand-ins for Knox, HttpFS and a NameNode with Kerberos, each before a real HDFS. */
export function gatewayTests(cluster) {
  let folder, tls, caFile;
  const servers = [];
  const signIn = ({ target }) => target.searchParams.set('user.name', userInfo().username);

  async function gateway(intercept, options?) {
    servers.push(await startRelay(cluster().storage.hdfs.nameNodes[0], intercept, options));
    return [servers.at(-1).url];
  }

  async function expectToWork(hdfs) {
    const store = await openStore(FILE, { hdfs });
    for (const content of ['old', 'new']) await store.write(FILE, content);
    expect(text(await store.read(FILE, 1))).toBe('ew');
    expect(await store.list('hdfs:///gateway')).toMatchObject([{ uri: FILE, bytes: 3 }]);
    await store.remove('hdfs:///gateway');
  }

  const failureWith = async (hdfs) => failureOf((await openStore(FILE, { hdfs })).stat(FILE));

  beforeAll(async () => {
    folder = await mkdtemp(join(tmpdir(), 'recloom-tls-'));
    await execa({ cwd: folder })`openssl req -x509 -newkey rsa:2048 -nodes -days 1 -keyout key.pem -out cert.pem
      -subj /CN=gateway -addext subjectAltName=IP:127.0.0.1`;
    caFile = join(folder, 'cert.pem');
    tls = { key: await readFile(join(folder, 'key.pem')), cert: await readFile(caFile) };
  });
  afterEach(() => Promise.all(servers.splice(0).map((server) => server.stop())));
  afterAll(() => rm(folder, { recursive: true }));

  test('HTTPS, a base path and basic auth', async () => {
    const expected = `Basic ${Buffer.from(`ada:${basicAuth.password}`).toString('base64')}`;
    const nameNodes = await gateway(
      (exchange) => (exchange.headers.authorization === expected ? signIn(exchange) : answer(exchange.response, 401)),
      { basePath: '/gateway/default', tls },
    );
    await expectToWork({ nameNodes, basicAuth, caFile });
    await expectToWork({ nameNodes: [`${nameNodes[0]}/webhdfs/v1/`], basicAuth, caFile });

    expect(await failureWith({ nameNodes, basicAuth })).toMatchObject({ code: 'hdfs-certificate' });
    const denied = await failureWith({ nameNodes, caFile, basicAuth: { ...basicAuth, user: 'bob' } });
    expect(denied.code).toBe('storage-denied');
    expect(denied.shown).not.toContain('hunter2');
  });

  test("the gateway's password goes to no other host", async () => {
    servers.push(await serve(({ headers }, response) => response.end(headers.authorization ?? 'no password')));
    const location = servers[0].url;
    const nameNodes = await gateway((exchange) =>
      exchange.step === 'OPEN' ? answer(exchange.response, 307, '', { location }) : signIn(exchange),
    );
    const store = await openStore(FILE, { hdfs: { nameNodes, basicAuth } });
    await store.write('hdfs:///elsewhere', 'x');
    expect(text(await store.read('hdfs:///elsewhere'))).toBe('no password');
  });

  test('HttpFS, which sends data itself, wants their type, and renames without options', async () => {
    const nameNodes = await gateway(async ({ step, target, headers, response }) => {
      target.searchParams.delete('renameoptions');
      if (step === 'CREATE data' && headers['content-type'] !== 'application/octet-stream')
        return answer(response, 400);
      return step === 'OPEN' && answer(response, 200, await (await fetch(target)).text());
    });
    await expectToWork({ nameNodes });
  });

  test('a delegation token replaces the user name, and is never shown', async () => {
    const nameNodes = await gateway((exchange) => {
      const query = exchange.target.searchParams;
      if (exchange.step.endsWith('data')) return false;
      if (query.get('delegation') === 'fresh+token' && !query.has('user.name')) {
        query.delete('delegation');
        return signIn(exchange);
      }
      return answer(exchange.response, 403, remoteException('InvalidToken', `${query.get('delegation')} is expired`));
    });
    await expectToWork({ nameNodes, delegationToken: 'fresh+token', user: 'ignored' });

    const denied = await failureWith({ nameNodes, delegationToken: 'hunter2+token' });
    expect(denied).toMatchObject({ code: 'storage-denied', message: expect.stringContaining('is expired') });
    expect(denied.shown).not.toContain('hunter2');
  });
}
