import { fileURLToPath } from 'node:url';

// Tests reach only loopback, so jobs run in the development environment rather than in one built on first use.
process.env.RECLOOM_PYTHON ??= fileURLToPath(new URL('.venv/bin/python', import.meta.url));

// A file's name gives its group, as in run.spark.test.ts. Every other file is in `quick`, so none is left out.
const NAMED_GROUPS = ['spark', 'services', 'cluster', 'faults'];

function patternOf(group) {
  if (group === 'quick') return `(?<![./](${NAMED_GROUPS.join('|')}))\\.test\\.ts$`;
  if (NAMED_GROUPS.includes(group)) return `[./]${group}\\.test\\.ts$`;
  throw new Error(`TEST_GROUPS has no group '${group}'. Choose from quick, ${NAMED_GROUPS.join(', ')}.`);
}

export default {
  roots: ['<rootDir>/test'],
  testRegex: (process.env.TEST_GROUPS ?? 'quick,spark,services').split(',').map(patternOf),
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: {
    '^recloom$': '<rootDir>/index.ts',
    '^recloom/testing$': '<rootDir>/testing.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2023' } }] },
  testSequencer: '<rootDir>/test/longest-first.js',
  testTimeout: 600_000,
};
