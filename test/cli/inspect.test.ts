import { expect, test } from '@jest/globals';
import { withFlagNames } from '../../cli/inspect/read-flags.js';
import { folderWith, recloom } from '../support/cli.js';

const cwd = folderWith({
  'clean.csv': 'user,score,day\nZoë,4.5,2024-01-31\nbo,,2024-02-01\n',
  'saved.csv': Buffer.from('\ufeffuser;score;day\r\nZoë;4,5;31/01/2024\r\nbo;;01/02/2024\r\n', 'utf16le'),
  'dates.csv': 'n,day\n1,01/02/2024\n',
  '-odd.csv': `__proto__,n\n\x1b[31m${'x'.repeat(60)},1\n`,
  'empty.csv': '',
  'json.py': 'raise SystemExit("A file in the working directory was imported.")',
});

const inspect = (...args) => recloom(['inspect', ...args], { cwd, env: { JAVA_HOME: '/no/java' } });

test('the table goes to standard output, and the guesses to standard error', async () => {
  const { stdout, stderr, exitCode } = await inspect('clean.csv');
  expect(stdout.split('\n')).toEqual([
    'user    score    day',
    'string  double?  timestamp',
    'Zoë     4.5      2024-01-31T00:00:00.000Z',
    'bo      null     2024-02-01T00:00:00.000Z',
    '',
    '2 rows, 3 columns',
  ]);
  expect(stderr).toMatch(/encoding: +utf-8\nseparator: +','\nheader: +yes/);
  expect(exitCode).toBe(0);
});

test('the JSON does not depend on how the file was saved', async () => {
  const [clean, saved] = await Promise.all([inspect('clean.csv', '--json'), inspect('saved.csv', '--json')]);
  expect(JSON.parse(clean.stdout)).toMatchObject({
    format: 1,
    columns: [{ name: 'user', type: 'string' }, { type: 'double?' }, { type: 'timestamp' }],
    rows: 2,
    firstRows: [{ user: 'Zoë', score: 4.5 }, { score: null }],
  });
  expect(saved.stdout).toBe(clean.stdout);
  expect(saved.stderr).toMatch(/utf-16[^]*';'[^]*decimal mark: +','\ndate order: +dayFirst/);
});

test('a doubt stops it and names the flag that settles it', async () => {
  expect(await inspect('dates.csv')).toMatchObject({
    exitCode: 2,
    stdout: '',
    stderr: expect.stringContaining('--date-order'),
  });
  expect((await inspect('dates.csv', '--date-order', 'monthFirst')).stdout).toContain('2024-01-02');
});

test.each([
  [
    'To match by position, set header: false and skipLines: 2.',
    'To match by position, set --no-header and --skip-lines 2.',
  ],
  ["Column 'dateOrder' has a set of values.", "Column 'dateOrder' has a set of values."],
])('advice is given in flags: %s', (advice, expected) => {
  expect(withFlagNames(advice)).toBe(expected);
});

test('flags overrule guesses', async () => {
  const { stdout } = await inspect('clean.csv', '--json', '--no-header', '--skip-lines=2', '--null-values=bo');
  expect(JSON.parse(stdout)).toMatchObject({ rows: 1, firstRows: [{ column1: null }] });
});

test("a file's text stays text", async () => {
  const { stdout } = await inspect('--', '-odd.csv');
  expect(stdout).toMatch(/^__proto__ .*\n.*\n\\x1b\[31mx{34}… +1\n/);
});

test.each([
  [['claen.csv'], /clean\.csv/],
  [['empty.csv'], /empty\.csv/],
  [['clean.csv', '--quotes', 'dubled'], /--quotes.*'doubled'/],
  [['clean.csv', '--skip-lines', 'two'], /--skip-lines.*whole number/],
])('%j exits with 2 and a plain message', async (args, message) => {
  const { exitCode, stdout, stderr } = await inspect(...args);
  expect({ exitCode, stdout }).toEqual({ exitCode: 2, stdout: '' });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/Traceback|\n +at /);
});

test('a Python that is not there is named', async () => {
  const { exitCode, stderr } = await recloom(['inspect', 'clean.csv'], { cwd, env: { RECLOOM_PYTHON: '/no/python' } });
  expect(stderr).toContain('/no/python cannot be run');
  expect(exitCode).toBe(1);
});
