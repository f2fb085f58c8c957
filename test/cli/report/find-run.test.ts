import { mkdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { findRun } from '../../../cli/report/find-run.js';
import { fileStore } from '../../../cluster/stores/file.js';
import { listRuns } from '../../../runner/history/runs.js';
import { reportWith } from '../../report/support/reports.js';
import { folderWith } from '../../support/cli.js';

function store(root, run, started, ended) {
  const file = join(root, 'runs', run, 'report.json');
  mkdirSync(join(file, '..'), { recursive: true });
  writeFileSync(file, JSON.stringify(reportWith({ run, started })));
  utimesSync(file, new Date(ended), new Date(ended));
}

test('latest is the first of recloom runs, even if an earlier run ended after it', async () => {
  const root = folderWith();
  store(root, '20260114-090000-aaaaaa', '2026-01-14T09:00:00Z', '2026-01-14T12:00:00Z');
  store(root, '20260114-100000-bbbbbb', '2026-01-14T10:00:00Z', '2026-01-14T10:05:00Z');
  store(root, 'copied-here', '2026-01-15T10:00:00Z', '2026-01-15T10:05:00Z');
  const listed = (await listRuns({ uri: root, store: fileStore })).map(({ run }) => run);
  expect(listed).toEqual(['20260114-100000-bbbbbb', '20260114-090000-aaaaaa']);
  expect((await findRun('latest', root)).report.run).toBe(listed[0]);
});
