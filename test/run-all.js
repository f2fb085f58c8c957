/** Runs every check, Node's beside Python's, and ends with one count. A linter or type checker counts as one test. */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';

const results = mkdtempSync(join(tmpdir(), 'recloom-results-'));
const [jestResults, pytestResults] = [join(results, 'jest.json'), join(results, 'pytest.xml')];

function jestCounts() {
  const { numPassedTests, numFailedTests, numRuntimeErrorTestSuites, numPendingTests } = JSON.parse(
    readFileSync(jestResults, 'utf8'),
  );
  return { passed: numPassedTests, failed: numFailedTests + numRuntimeErrorTestSuites, skipped: numPendingTests };
}

function pytestCounts() {
  const [suite] = /<testsuite .*?>/.exec(readFileSync(pytestResults, 'utf8'));
  const count = (name) => Number(new RegExp(` ${name}="(\\d+)"`).exec(suite)[1]);
  const [failed, skipped] = [count('failures') + count('errors'), count('skipped')];
  return { passed: count('tests') - failed - skipped, failed, skipped };
}

const LANES = [
  [
    {
      command: ['npm', 'run', '--silent', 'jest', '--', '--maxWorkers=2', '--json', `--outputFile=${jestResults}`],
      counts: jestCounts,
      live: true,
    },
  ],
  [
    { command: ['tsc'] },
    { command: ['tsc', '-p', 'report/page'] },
    { command: ['eslint', '.'] },
    { command: ['prettier', '--check', '.'] },
    { command: ['.venv/bin/ruff', 'check', '.'] },
    { command: ['.venv/bin/ruff', 'format', '--check', '.'] },
    { command: ['.venv/bin/mypy'] },
    { command: ['env', 'PYTHONPATH=jobs', '.venv/bin/lint-imports'] },
    { command: ['.venv/bin/pytest', '--quiet', '--durations=10', `--junitxml=${pytestResults}`], counts: pytestCounts },
  ],
];

const total = { passed: 0, failed: 0, skipped: 0 };

async function check({ command: [program, ...args], counts, live }) {
  // One lane's output is held back until each check ends, so that the two do not mix.
  const output = live ? { stdout: 'inherit', stderr: 'inherit' } : { all: true };
  const { all, failed, durationMs } = await execa(program, args, { ...output, reject: false, preferLocal: true });
  const name = [program, ...args.filter((arg) => !arg.startsWith('--'))].join(' ');
  console.log(`${failed ? 'FAILED' : 'ok'}: ${name} (${Math.round(durationMs / 1000)} s)${all ? `\n${all}` : ''}`);
  let counted = { passed: failed ? 0 : 1, failed: 0, skipped: 0 };
  try {
    counted = counts?.() ?? counted;
  } catch {
    counted = { passed: 0, failed: 1, skipped: 0 };
  }
  total.passed += counted.passed;
  total.skipped += counted.skipped;
  // A runner can also fail outside any test.
  total.failed += Math.max(counted.failed, failed ? 1 : 0);
}

await Promise.all(
  LANES.map(async (lane) => {
    for (const each of lane) await check(each);
  }),
);
rmSync(results, { recursive: true });
console.log(`${total.passed} passed, ${total.failed} failed${total.skipped ? `, ${total.skipped} skipped` : ''}`);
process.exitCode = total.failed ? 1 : 0;
