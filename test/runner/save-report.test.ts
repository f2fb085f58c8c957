import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { pipeline, rows } from 'recloom';
import { attach, detach } from '../../runner/detached.js';
import { saveReport } from '../../runner/save-report.js';
import { reportWith } from '../report/support/reports.js';
import { folderWith } from '../support/cli.js';

test('a page that cannot be written is a warning, and the run still has succeeded', async () => {
  const folder = folderWith();
  mkdirSync(join(folder, 'report.html'));
  const events = [];
  const report = await saveReport({ folder, settings: { onEvent: (event) => events.push(event) } }, reportWith({}));
  expect(report).toMatchObject({ status: 'succeeded', warnings: [{ code: 'page-not-written' }] });
  expect(events).toMatchObject([{ event: 'warning', message: expect.stringContaining('EISDIR') }]);
  expect(JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'))).toEqual(report);
});

test('parameters that look like secrets are in none of the files', async () => {
  const folder = folderWith();
  const params = { path: 's3://key:hunter2@bucket/plays', apiToken: 'hunter2', rank: 8, country: 'SE' };
  const report = await saveReport({ folder, settings: {} }, reportWith({ params }));
  expect(report.params).toEqual({ path: '[hidden]', apiToken: '[hidden]', rank: 8, country: 'SE' });
  const files = readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));
  expect(files.map((text) => text.includes('hunter2'))).toEqual([false, false, false]);
});

test('the views can be left out', async () => {
  const folder = folderWith();
  await saveReport({ folder, settings: { jsonOnly: true } }, reportWith({}));
  expect(readdirSync(folder)).toEqual(['report.json']);
});

test('a detached run gets its page, with its command, from whoever attaches to it', async () => {
  const root = folderWith();
  const written = {
    'report.json': JSON.stringify(reportWith({})),
    'events.jsonl': '{"format":1,"event":"finished","status":"succeeded"}\n',
  };
  const on = {
    start: async () => undefined,
    detachable: { resume: async () => undefined },
    wait: async () => ({ status: 'succeeded', log: 'driver.log' }),
    collect: async (_, file, offset = 0) => Buffer.from(written[file]).subarray(offset),
  };
  const command = 'recloom run music.ts --on prod';
  const { run, started } = await detach(pipeline('music', { a: rows([{ a: 1 }]) }), { on, root, command });
  const folder = join(root, 'runs', run);
  expect(await attach({ run, pipeline: 'music', created: started, folder }, on)).toMatchObject({
    status: 'succeeded',
    command,
  });
  expect(readFileSync(join(folder, 'report.html'), 'utf8')).toContain(`<code>${command}</code>`);
});
