/** Runs the checks of one make target, and ends with one count. A linter or type checker counts as one test. */
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';

const scratch = mkdtempSync(join(tmpdir(), 'recloom-checks-'));
const CACHE = 'node_modules/.cache';

const tool = (name, flags = [], env = {}) => ({ name, command: [...name.split(' '), ...flags], env });

function jest(groups, ...args) {
  const file = join(scratch, `jest-${groups}.json`);
  return {
    name: `jest ${groups}`,
    command: ['npm', 'run', '--silent', 'jest', '--', '--json', `--outputFile=${file}`, ...args],
    env: { TEST_GROUPS: groups },
    counts() {
      const result = JSON.parse(readFileSync(file, 'utf8'));
      const failed = result.numFailedTests + result.numRuntimeErrorTestSuites;
      return { passed: result.numPassedTests, failed, skipped: result.numPendingTests };
    },
  };
}

/** Between them, these select each test exactly once. test/jobs/conftest.py sets the marks. */
const MARKS = { quick: 'not services and not spark', spark: 'not services and spark', services: 'services' };

function pytest(group) {
  const file = join(scratch, `pytest-${group}.xml`);
  return {
    name: `pytest ${group}`,
    command: ['.venv/bin/pytest', '--quiet', '--durations=5', '-m', MARKS[group], `--junitxml=${file}`],
    counts() {
      const [suite] = /<testsuite .*?>/.exec(readFileSync(file, 'utf8'));
      const count = (name) => Number(new RegExp(` ${name}="(\\d+)"`).exec(suite)[1]);
      const [failed, skipped] = [count('failures') + count('errors'), count('skipped')];
      return { passed: count('tests') - failed - skipped, failed, skipped };
    },
  };
}

/** Puts a `java` that only records its calls first in line, so that even a test that survives its failure is found. */
function withoutJava(check) {
  const home = mkdtempSync(join(scratch, 'no-java-'));
  const calls = join(home, 'calls');
  const advice = 'A test of the quick group started Java. Name its file *.spark.test.ts, or use the spark fixture.';
  const script = `#!/bin/sh\necho "java $* $PYTEST_CURRENT_TEST" >> '${calls}'\necho '${advice}' >&2\nexit 1\n`;
  mkdirSync(join(home, 'bin'));
  writeFileSync(join(home, 'bin', 'java'), script, { mode: 0o755 });
  return {
    ...check,
    env: { ...check.env, JAVA_HOME: home, PATH: [join(home, 'bin'), process.env.PATH].join(delimiter) },
    complaint: () => (existsSync(calls) ? `${advice}\n${readFileSync(calls, 'utf8')}` : undefined),
  };
}

// A cached ESLint result can miss a change in another file's types. CI starts without a cache.
const STATIC = [
  tool('.venv/bin/ruff check', ['--quiet']),
  tool('.venv/bin/ruff format', ['--check', '--quiet']),
  tool('.venv/bin/lint-imports', ['--no-logo'], { PYTHONPATH: 'jobs' }),
  tool('tsc', ['--incremental', '--tsBuildInfoFile', `${CACHE}/tsc/all.json`]),
  tool('tsc -p report/page', ['--incremental', '--tsBuildInfoFile', `${CACHE}/tsc/page.json`]),
  tool('.venv/bin/mypy'),
  tool('prettier', ['--check', '--cache', '--log-level=warn', '.']),
  tool('eslint', ['--cache', '--cache-location', `${CACHE}/eslint/`, '.']),
];
const TWO_WORKERS = '--maxWorkers=2';
const quickJest = withoutJava(jest('quick', TWO_WORKERS));
const quickPytest = withoutJava(pytest('quick'));

/** A target's lanes run side by side, and a lane's checks in turn. */
const LANES = {
  check: [[...STATIC, quickJest], [quickPytest]],
  test: [
    [...STATIC, quickJest, jest('spark', TWO_WORKERS)],
    [quickPytest, pytest('spark')],
  ],
  'test-services': [[jest('services', TWO_WORKERS)], [pytest('services')]],
  'test-cluster': [[jest('quick,spark,services', TWO_WORKERS, 'test/cluster'), jest('cluster', TWO_WORKERS)]],
  'test-faults': [[jest('faults', '--runInBand')]],
};

const total = { passed: 0, failed: 0, skipped: 0 };
const failures = [];

async function run({ name, command: [program, ...args], env, counts, complaint }, isLive) {
  const result = await execa(program, args, {
    ...(isLive ? { stdout: 'inherit', stderr: 'inherit' } : { all: true }),
    // Tests start Python hundreds of times, and without bytecode each start compiles the job's source again.
    env: { PYTHONDONTWRITEBYTECODE: undefined, ...env },
    reject: false,
    preferLocal: true,
  });
  const fault = complaint?.();
  const failed = result.failed || fault !== undefined;
  const heading = `${failed ? 'FAILED' : 'ok'}: ${name} (${Math.round(result.durationMs / 1000)} s)`;
  console.log([heading, result.all, fault].filter(Boolean).join('\n'));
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
  if (failed || counted.failed) failures.push(name);
}

await Promise.all(
  LANES[process.argv[2]].map(async (lane, index) => {
    // Only the first lane prints as it goes, so that lines do not mix.
    for (const check of lane) await run(check, index === 0);
  }),
);
rmSync(scratch, { recursive: true });
if (failures.length > 0) console.log(`Failures are above, in: ${failures.join(', ')}.`);
console.log(`${total.passed} passed, ${total.failed} failed${total.skipped ? `, ${total.skipped} skipped` : ''}`);
process.exitCode = total.failed ? 1 : 0;
