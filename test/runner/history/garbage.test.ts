/** Roots laid out file by file, so that each state and each race can be had at will. */
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, renameSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from '@jest/globals';
import { fileStore } from '../../../cluster/stores/file.js';
import { findGarbage, removeGarbage } from '../../../runner/history/garbage.js';
import { asOwner, thisMachine } from '../../../runner/history/owner-process.js';
import { listRuns } from '../../../runner/history/runs.js';
import { folderWith } from '../../support/cli.js';

const ENDED_PID = spawnSync('true').pid;
const id = (number) => `20260101-00000${number}-abcdef`;
const use = (key, attempt = 1) => `${key.repeat(32)}/${String(attempt).repeat(12)}`;
let root;

beforeEach(() => {
  root = { uri: folderWith(), store: fileStore };
});

const write = (path, content) => fileStore.write(join(root.uri, path), JSON.stringify(content));
const has = (path) => existsSync(join(root.uri, path));
const collect = async (keep) => removeGarbage(root, await findGarbage(root, keep));
const keys = () => readdirSync(join(root.uri, 'stages')).map((key) => key[0]);

async function stage(key, attempt = 1) {
  await write(`stages/${use(key, attempt)}/rows/part-0`, 'rows');
  await write(`stages/${key.repeat(32)}/manifest.json`, { kind: 'Query', attempt: String(attempt).repeat(12) });
}

async function run(number, uses, ledger = {}) {
  const started = `2026-01-01T00:00:0${number}.000Z`;
  const whole = {
    format: 1,
    pipeline: 'p',
    started,
    status: 'succeeded',
    machine: thisMachine(),
    pid: ENDED_PID,
    uses,
  };
  await write(`runs/${id(number)}/ledger.json`, { ...whole, ...ledger });
}

function age(number, minutes) {
  const then = new Date(Date.now() - minutes * 60_000);
  utimesSync(join(root.uri, 'runs', id(number), 'ledger.json'), then, then);
}

test("each pipeline's newest runs and its newest success are kept, with what they use", async () => {
  for (const key of 'abcdef') await stage(key);
  await run(1, [use('a')], { pipeline: 'other' });
  await run(2, [use('b'), use('c')]);
  await run(3, [use('c')]);
  await run(4, [use('d')], { status: 'failed' });
  await run(5, [use('e')], { status: 'running' });
  await write(`runs/${id(5)}/scratch/left`, 'behind');

  const found = await findGarbage(root, 1);
  expect(keys()).toHaveLength(6);
  const sizeOf = async () => (await fileStore.list(root.uri)).reduce((sum, { bytes }) => sum + bytes, 0);
  const before = await sizeOf();
  await removeGarbage(root, found);

  expect(keys()).toEqual([...'ace']);
  expect(readdirSync(join(root.uri, 'runs'))).toEqual([1, 3, 5].map(id));
  expect(has(`runs/${id(5)}/scratch`)).toBe(false);
  expect(before - (await sizeOf())).toBe(found.bytes);
});

test("of a key's attempts, the manifest's stays, and so does one that a kept report points to", async () => {
  for (const attempt of [1, 2, 3]) await stage('a', attempt);
  await run(1, [use('a', 1)]);
  await collect(1);
  expect([1, 2, 3].map((attempt) => has(`stages/${use('a', attempt)}`))).toEqual([true, false, true]);
});

test.each([
  ['here, with its process', { pid: process.pid }, 60, 'running'],
  ['here, without its process', {}, 0, 'died'],
  ['here, silent for days', { pid: process.pid }, 3000, 'died'],
  ['elsewhere, heard from lately', { machine: 'elsewhere' }, 5, 'running'],
  ['elsewhere, silent', { machine: 'elsewhere' }, 20, 'died'],
])('a run %s', async (_, ledger, minutes, status) => {
  await stage('a');
  await run(1, [], { status: 'running', ...ledger });
  age(1, minutes);
  expect(await listRuns(root)).toMatchObject([{ status }]);
  await collect(0);
  expect([has(`runs/${id(1)}`), has(`stages/${use('a')}`)]).toEqual(Array(2).fill(status === 'running'));
});

test('a run is live before its job has begun', async () => {
  await stage('a');
  await asOwner(join(root.uri, 'runs', id(1)), () => collect(0));
  expect(keys()).toEqual(['a']);
});

test.each(['running', 'succeeded'])('a run that begins after the listing and is %s loses nothing', async (status) => {
  await stage('a');
  const found = await findGarbage(root, 0);
  await run(1, [use('a')], { status, pid: process.pid });
  expect(await removeGarbage(root, found)).toMatchObject({ bytes: 0, live: [{ run: id(1) }] });
  expect([has(`stages/${use('a')}/rows/part-0`), has(`stages/${'a'.repeat(32)}/manifest.json`)]).toEqual([true, true]);
});

test('a run that begins during the removal keeps its own attempt at the same key', async () => {
  await stage('a');
  const remove = async (uri) => {
    if (uri.endsWith(use('a'))) await stage('a', 2);
    await fileStore.remove(uri);
  };
  await removeGarbage({ ...root, store: { ...fileStore, remove } }, await findGarbage(root, 0));
  expect(readdirSync(join(root.uri, 'stages', 'a'.repeat(32)))).toEqual(['2'.repeat(12), 'manifest.json']);
});

test('a ledger of a later version stops it', async () => {
  await run(1, [], { format: 2 });
  await expect(findGarbage(root, 0)).rejects.toMatchObject({ code: 'unreadable-ledger' });
});

test("someone else's runs and stages are left alone", async () => {
  const files = [
    'runs/experiment-1/events.out',
    'runs/theirs/ledger.json',
    'runs/notes.txt',
    'stages/one/manifest.json',
  ];
  for (const file of files) await write(file, 'theirs');
  expect(await collect(0)).toMatchObject({ bytes: 0 });
  expect(files.filter(has)).toEqual(files);
});

test('a run that was given a name is kept for good, and one behind a link is seen', async () => {
  for (const key of 'abc') await stage(key);
  await run(1, [use('a')]);
  await run(2, [use('b')]);
  const [runs, otherDisk] = [join(root.uri, 'runs'), join(folderWith(), 'moved')];
  renameSync(join(runs, id(1)), join(runs, 'paper'));
  renameSync(join(runs, id(2)), otherDisk);
  symlinkSync(otherDisk, join(runs, id(2)));
  await collect(1);
  expect(keys()).toEqual([...'ab']);
  await collect(0);
  expect([keys(), readdirSync(runs)]).toEqual([['a'], ['paper']]);
});
