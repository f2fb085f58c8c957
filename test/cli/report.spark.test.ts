import { existsSync, mkdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from '@jest/globals';
import { execa } from 'execa';
import { commandLine } from '../../cli/command-line.js';
import { reportWith } from '../report/support/reports.js';
import { folderWith, recloom } from '../support/cli.js';

const cwd = folderWith();
const env = { RECLOOM_CACHE: join(cwd, 'cache'), BROWSER: '', DISPLAY: '', WAYLAND_DISPLAY: '', WSL_DISTRO_NAME: '' };
const report = (args, more = {}) => recloom(['report', ...args], { cwd, env: { ...env, ...more } });

function store(root, run, time, content = JSON.stringify(reportWith({ run }))) {
  const folder = join(cwd, root, 'runs', run);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'report.json'), content);
  utimesSync(join(folder, 'report.json'), time, time);
  return join(folder, 'report.html');
}

const pages = {
  old: store('.recloom', 'old', 2),
  latest: store('.recloom', 'fresh', 4),
  cluster: store('cache', 'cluster', 3),
  other: store('other #1', 'elsewhere', 1),
};
store('.recloom', 'damaged', 1, '{');

test.each([
  [[], pages.latest],
  [['old'], pages.old],
  [['cluster'], pages.cluster],
  [['--root', 'other #1'], pages.other],
  [['.recloom/runs/old/report.json'], pages.old],
])('report %j writes its page and prints the path', async (args, page) => {
  expect(await report([...args, '--no-open'])).toMatchObject({ exitCode: 0, stdout: page, stderr: '' });
  expect([page, page.replace(/html$/, 'md')].every((file) => existsSync(file))).toBe(true);
});

test('it opens the page, and says so when it cannot', async () => {
  const browser = join(cwd, 'browser');
  writeFileSync(browser, '#!/bin/sh\nprintf %s "$1" > opened\n', { mode: 0o755 });
  expect(await report(['--root', 'other #1'], { BROWSER: browser })).toMatchObject({ exitCode: 0, stderr: '' });
  expect(readFileSync(join(cwd, 'opened'), 'utf8')).toBe(pathToFileURL(pages.other).href);
  const { exitCode, stdout, stderr } = await report([], { BROWSER: join(cwd, 'absent') });
  expect([exitCode, stdout, stderr]).toEqual([0, pages.latest, expect.stringContaining('No browser')]);
});

test.each([
  [['absent'], /There is no run 'absent'[^]*The latest is .*fresh/],
  [['--root', 'empty'], /There is no run in .*empty/],
  [['damaged'], /report\.json is damaged/],
])('report %j is refused plainly', async (args, message) => {
  expect(await report(args)).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(message) });
});

test("a report.md that is not recloom's is left as it is", async () => {
  const folder = folderWith({ 'report.json': JSON.stringify(reportWith({})), 'report.md': '# My thesis' });
  const { exitCode, stderr } = await report([folder, '--no-open']);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('report.md')]);
  expect(readFileSync(join(folder, 'report.md'), 'utf8')).toBe('# My thesis');
});

test('the command of a run is recorded without what looks like a secret', async () => {
  const study = `import { pipeline } from 'recloom';\nexport default pipeline('p', { apiToken: '', a: '' }, () => ({}));`;
  const flags = ['--json', '--set', 'apiToken=hunter2', '--set', 'a=b=c'];
  const { stdout } = await recloom(['run', 'study.ts', ...flags], { cwd: folderWith({ 'study.ts': study }), env });
  expect(JSON.parse(stdout).command).toBe("recloom run study.ts --set 'apiToken=[hidden]' --set a=b=c");
  expect(stdout).not.toContain('hunter2');
});

test('a shell reads the command of a run back as it was', async () => {
  const words = ['my study.ts', "a=it's $HOME `x` *", 'ranks=8,16', ''];
  const { stdout } = await execa('sh', ['-c', `printf '<%s>' ${commandLine(words)}`]);
  expect(stdout).toBe(words.map((word) => `<${word}>`).join(''));
});
