import { randomBytes, randomUUID } from 'node:crypto';
import { inspect } from 'node:util';
import { beforeEach, expect, test } from '@jest/globals';
import { ClusterError } from '../../../cluster/cluster-error.js';
import { openStore } from '../../../cluster/stores/open.js';

export const text = (bytes) => bytes && Buffer.from(bytes).toString();

/** The ClusterError that `action` ends in, with `shown`: all that logging it would print. */
export async function failureOf(action: Promise<unknown>) {
  const error = await action.then(
    () => 'no failure',
    (reason) => reason,
  );
  expect(error).toBeInstanceOf(ClusterError);
  return { code: error.code, message: error.message, fix: error.fix, shown: inspect(error, { depth: 10 }) };
}

/** What every store must do. `place` gives a folder to work in and the options that reach it. */
export function storeContract(place: () => { folder: string; storage?: object }) {
  let store, root;
  const listed = async (folder = root) => (await store.list(folder)).map(({ uri }) => uri.slice(root.length + 1));
  const writeAll = (names) => Promise.all(names.map((name) => store.write(`${root}/${name}`, name)));

  beforeEach(async () => {
    root = `${place().folder}/${randomUUID()}`;
    store = await openStore(root, place().storage);
  });

  test('a write makes folders, replaces, and leaves nothing else', async () => {
    for (const content of ['{"looks": "like JSON"}', 'é', '']) {
      await store.write(`${root}/a/b/file`, content);
      expect(text(await store.read(`${root}/a/b/file`))).toBe(content);
    }
    expect(await listed()).toEqual(['a/b/file']);
  });

  test('large binary content comes back whole', async () => {
    const content = new Uint8Array(randomBytes(9 << 20)).subarray(7);
    await store.write(`${root}/big`, content);
    expect(Buffer.compare(await store.read(`${root}/big`), content)).toBe(0);
  });

  test('a read starts at any offset', async () => {
    await store.write(`${root}/file`, 'abcdef');
    const reads = await Promise.all([0, 1, 5, 6, 99].map((offset) => store.read(`${root}/file`, offset)));
    expect(reads.map(text)).toEqual(['abcdef', 'bcdef', 'f', '', '']);
  });

  test.each(['two words', 'p%20q', 'p=a%3Ab', '100%', 'é音楽🎵', 'a+b&c=d;e', 'q?x#y', `it's "[*]" <{a,b}>`])(
    'the name %s is literal',
    async (name) => {
      const uri = `${root}/${name}/${name}`;
      await store.write(uri, name);
      expect(await listed()).toEqual([`${name}/${name}`]);
      expect(await listed(`${root}/${name}`)).toEqual([`${name}/${name}`]);
      expect(text(await store.read(uri))).toBe(name);
      await store.remove(uri);
      expect(await listed()).toEqual([]);
    },
  );

  test('stat and list give the size and the time', async () => {
    const before = Date.now();
    await store.write(`${root}/file`, 'é');
    for (const found of [await store.stat(`${root}/file`), ...(await store.list(root))]) {
      expect(found).toMatchObject({ uri: `${root}/file`, bytes: 2 });
      // S3 rounds down to seconds.
      expect(found.modified.getTime()).toBeGreaterThan(before - 2000);
      expect(found.modified.getTime()).toBeLessThanOrEqual(Date.now());
    }
  });

  test('what is missing, a folder, or below a file is no file', async () => {
    await store.write(`${root}/folder/file`, 'x');
    for (const name of ['none', 'folder', 'folder/file/below']) {
      expect(await store.read(`${root}/${name}`)).toBeUndefined();
      expect(await store.stat(`${root}/${name}`)).toBeUndefined();
    }
    for (const name of ['none', 'folder/file', 'folder/file/below'])
      expect(await listed(`${root}/${name}`)).toEqual([]);
  });

  test('a listing is deep, sorted, and ends at the folder', async () => {
    const names = ['a-b', 'a/.hidden', 'a/_SUCCESS', 'a/b/c', 'a/z', 'ab'];
    await writeAll(names);
    expect(await listed()).toEqual(names);
    expect(await listed(`${root}/a/`)).toEqual(names.slice(1, -1));
  });

  test('remove takes a file or a folder, and spares names that only start alike', async () => {
    await writeAll(['a/1', 'a/b/2', 'ab', 'c', 'cd']);
    for (const name of ['a', 'c', 'none', 'ab/below']) await store.remove(`${root}/${name}`);
    expect(await listed()).toEqual(['ab', 'cd']);
  });

  test('of writers that race, one wins whole, and a reader sees no part', async () => {
    const versions = ['a', 'b', 'c'].map((letter, index) => letter.repeat(50_000 * (index + 1)));
    await store.write(`${root}/file`, versions[0]);
    let writing = true;
    const writes = Promise.all(versions.map((version) => store.write(`${root}/file`, version))).finally(() => {
      writing = false;
    });
    while (writing) expect(versions.includes(text(await store.read(`${root}/file`)))).toBe(true);
    await writes;
    expect(await listed()).toEqual(['file']);
  });
}
