import { cpSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { execa } from 'execa';
import { folderWith, recloom } from '../support/cli.js';
import { listens, listensCsv } from '../support/listens.js';
import { AWKWARD, ITEM, ITEM_ID, PLAYS, USER, USER_ID } from './project/awkward.js';
import { expectSuccess, startRun } from './support/running.js';
import { expectRecovery, expectUndisturbedFigures, newProject, stagesThatRan, undisturbed } from './support/study.js';

const READ_BACK = `
import csv, json, sys
import pyarrow.parquet as pq
from pathlib import Path

file, folder = map(Path, sys.argv[1:])
parts = [pq.ParquetFile(part.open("rb")).read() for part in folder.glob("*.parquet")]
rows = [list(csv.DictReader(file.open(encoding="utf-8", newline=""))), [row for part in parts for row in part.to_pylist()]]
print(json.dumps(rows))
`;

function writeInputs(folder) {
  mkdirSync(folder);
  // One prefix for all keeps the ids in order, so the same factors are fitted.
  const rows = listens.map(({ listener, artist, plays }) => [
    listener,
    artist,
    plays,
    AWKWARD + listener,
    AWKWARD + artist,
  ]);
  const quoted = (cell) => `"${String(cell).replaceAll('"', '""')}"`;
  const lines = [[USER, ITEM, PLAYS, USER_ID, ITEM_ID], ...rows].map((row) => `${row.map(quoted).join()}\n`);
  writeFileSync(join(folder, `${AWKWARD}.csv`), lines.join(''));
  writeFileSync(join(folder, `${AWKWARD}.txt`), listensCsv);
  const read = join(undisturbed.stages[0].path, 'rows');
  cpSync(
    join(
      read,
      readdirSync(read).findLast((name) => name.endsWith('.parquet')),
    ),
    join(folder, `${AWKWARD}.parquet`),
  );
}

async function bestFor(user, model) {
  const { stdout } = await recloom(['recommend', model.path, '--user', user, '-k', '5', '--json'], { reject: true });
  return JSON.parse(stdout).items;
}

test('awkward text in every path, column name and id, under the C locale', async () => {
  const cwd = join(folderWith(), AWKWARD);
  const [input, root] = [`in ${AWKWARD}`, join(cwd, `root ${AWKWARD}`)];
  const project = { ...newProject(cwd), file: 'awkward.ts', input, root, env: { LC_ALL: 'C' } };
  writeInputs(join(cwd, input));

  const report = await expectSuccess(startRun(project));
  const { results, stages } = report;
  expectUndisturbedFigures(report);
  expect([results.plain.rows, results.columnar.rows]).toEqual([listens.length, listens.length]);
  expect(stages.filter(({ at }) => !/^(awkward|study)\.ts:\d+$/.test(at))).toEqual([]);

  const best = (await bestFor('u7', undisturbed.results.model)).map((each) => ({ ...each, item: AWKWARD + each.item }));
  expect(await bestFor(`${AWKWARD}u7`, results.twin)).toEqual(best);
  const exports = [`${AWKWARD}.csv`, AWKWARD].map((name) => join(cwd, `out ${AWKWARD}`, name));
  const { stdout } = await execa(process.env.RECLOOM_PYTHON, ['-c', READ_BACK, ...exports]);
  const pairs = JSON.parse(stdout).map((rows) => rows.map((row) => [row.user, row[ITEM]]));
  expect(pairs).toEqual(exports.map(() => best.map(({ item }) => [`${AWKWARD}u7`, item])));

  expect(stagesThatRan(await expectRecovery(project))).toEqual([]);
});

test('a root that Spark would take for a setting is refused', async () => {
  const project = newProject();
  const { exitCode, report } = await startRun({ ...project, root: join(project.cwd, '${user.name}') }).ending();
  expect([exitCode, report.error.code]).toEqual([2, 'invalid-root']);
});
