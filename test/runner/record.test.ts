import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { record } from '../../runner/record.js';
import { reportWith } from '../report/support/reports.js';
import { folderWith } from '../support/cli.js';

test('a page that cannot be written is a warning, and the run still has succeeded', async () => {
  const folder = folderWith();
  mkdirSync(join(folder, 'report.html'));
  const events = [];
  const report = await record(reportWith({}), { folder, onEvent: (event) => events.push(event) });
  expect(report).toMatchObject({ status: 'succeeded', warnings: [{ code: 'page-not-written' }] });
  expect(events).toMatchObject([{ event: 'warning', message: expect.stringContaining('EISDIR') }]);
  expect(JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'))).toEqual(report);
});

test('the views can be left out', async () => {
  const folder = folderWith();
  await record(reportWith({}), { folder, jsonOnly: true });
  expect(readdirSync(folder)).toEqual(['report.json']);
});
