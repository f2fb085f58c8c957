import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { csv, pipeline, rows, sql } from 'recloom';
import { useSpark } from 'recloom/testing';
import { folderWith } from '../../support/cli.js';
import { descendants, survivors } from './processes.js';

const spark = useSpark({ properties: { 'spark.test.mark': 'use-spark' } });

const numbers = rows([{ n: 2 }, { n: 1 }, { n: 2 }]).distinct();
const small = pipeline('small', { numbers });
const failing = (text) => pipeline('failing', { bad: rows([{ text }]).filter(sql`int(text) > 0`) });
const statuses = (report) => [...new Set(report.stages.map(({ status }) => status))];
const failureOf = (running) => running.then(() => Promise.reject(new Error('It succeeded.'))).catch((error) => error);

async function jvm() {
  return (await descendants(process.pid)).find(({ command }) => /java .*mark=use-spark/.test(command))!;
}

test('every type of value comes back as it went in', async () => {
  const given = [
    { text: 'a', int: 1, long: 2n ** 62n + 1n, double: 0.1, flag: true, time: new Date(-1), map: { x: 1, y: null } },
    { text: null, int: null, long: null, double: null, flag: null, time: null, map: null },
  ];
  expect(await spark.collect(rows(given))).toEqual(given);
});

test('rows come sorted, and a table may have none', async () => {
  const [some, none] = await Promise.all([spark.collect(numbers), spark.collect(numbers.filter(({ n }) => n > 2))]);
  expect(some).toEqual([{ n: 1 }, { n: 2 }]);
  expect(none).toEqual([]);
});

test('runs share nothing unless they are given one root', async () => {
  await spark.run(small);
  expect(statuses(await spark.run(small))).toEqual(['ran']);
  const root = folderWith();
  await spark.run(small, { root });
  expect(statuses(await spark.run(small, { root }))).toEqual(['reused']);
});

test('a relative path is read from the working directory of the moment', async () => {
  const before = process.cwd();
  process.chdir(folderWith({ 'here.csv': 'n\n7\n' }));
  try {
    expect(await spark.collect(csv('here.csv', { n: 'int' }))).toEqual([{ n: 7 }]);
  } finally {
    process.chdir(before);
  }
});

test('neither a failure nor cancelling a waiting run costs the session', async () => {
  const before = await jvm();
  const cancelling = new AbortController();
  let waiting;
  const first = spark.run(failing('x'), {
    onEvent: () => (waiting ??= failureOf(spark.run(small, { signal: cancelling.signal }))),
  });
  while (!waiting) await new Promise(setImmediate);
  cancelling.abort();
  expect(await waiting).toMatchObject({ code: 'cancelled' });
  expect(await failureOf(first)).toMatchObject({ code: 'bad-value' });
  await spark.run(small);
  expect(await jvm()).toEqual(before);
});

test('the session comes back after a cancelled run', async () => {
  const cancelling = new AbortController();
  const slow = rows([{ n: 1 }]).filter(sql`reflect('java.lang.Thread', 'sleep', 600000L) IS NULL`);
  const onEvent = ({ event }) => event === 'stageFinished' && cancelling.abort();
  const running = spark.run(pipeline('slow', { slow }), { signal: cancelling.signal, onEvent });
  expect(await failureOf(running)).toMatchObject({ code: 'cancelled' });
  expect(await spark.collect(numbers)).toHaveLength(2);
});

test('the session comes back after its JVM was killed', async () => {
  const killed = await jvm();
  process.kill(killed.pid, 'SIGKILL');
  await survivors([killed]);
  expect(await spark.collect(numbers)).toHaveLength(2);
});

test("closing ends runs and processes, and leaves only each failure's own log", async () => {
  await failureOf(spark.run(failing('earlier')));
  const { report, message } = await failureOf(spark.run(failing('later')));
  const { path } = (await spark.run(small)).results.numbers;
  const started = [await jvm(), ...(await descendants((await jvm()).parent))];
  const unfinished = [failureOf(spark.run(small)), failureOf(spark.run(small))];

  await spark.close();

  expect(await Promise.all(unfinished)).toMatchObject([{ code: 'cancelled' }, { code: 'cancelled' }]);
  expect(await survivors(started)).toEqual([]);
  expect(existsSync(join(path, '..'))).toBe(false);
  expect(message).toContain(report.log);
  expect(readFileSync(report.log, 'utf8')).toMatch(/Traceback[^]*'later'/);
  expect(readFileSync(report.log, 'utf8')).not.toContain("'earlier'");
  expect(await failureOf(spark.run(small))).toMatchObject({ code: 'spark-closed' });
});
