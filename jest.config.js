import { fileURLToPath } from 'node:url';

// Tests reach only loopback, so jobs run in the development environment rather than in one built on first use.
process.env.RECLOOM_PYTHON ??= fileURLToPath(new URL('.venv/bin/python', import.meta.url));

// The slow tests are for `make test-cluster` and `make test-faults`.
const slow = (process.env.TEST_CLUSTER && 'cluster') || (process.env.TEST_FAULTS && 'faults');

export default {
  roots: ['<rootDir>/test'],
  testMatch: slow ? [`**/*.${slow}.test.ts`] : ['**/*.test.ts', '!**/*.{cluster,faults}.test.ts'],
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
