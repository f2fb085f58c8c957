import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** Data goes one way: each room may import only shared/ and the rooms listed for it. */
const mayImport = {
  shared: [],
  dsl: [],
  compiler: ['dsl'],
  cluster: [],
  report: ['dsl'],
  runner: ['dsl', 'compiler', 'cluster', 'report'],
  cli: ['dsl', 'compiler', 'cluster', 'report', 'runner'],
};

function roomRules(room, listed) {
  const allowed = ['shared', ...listed];
  const closed = Object.keys(mayImport).filter((other) => other !== room && !allowed.includes(other));
  const patterns = closed.map((other) => ({
    regex: `^(\\.\\./)+${other}/`,
    message: `${room}/ may import only: ${allowed.join(', ')}.`,
  }));
  patterns.push({ regex: '^recloom(/|$)', message: 'Import the module itself, not the package.' });
  if (room === 'dsl') patterns.push({ regex: '^[^.]', message: 'dsl/ does no I/O and has no dependencies.' });
  if (room === 'report') {
    patterns.push({ regex: '^(\\.\\./)+dsl/', allowTypeImports: true, message: 'report/ takes only types from dsl/.' });
  }
  return { files: [`${room}/**/*.ts`], rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  { ignores: ['dist', 'coverage', '.venv*', '.cache', '**/.recloom'] },
  js.configs.recommended,
  tseslint.configs.strictTypeChecked,
  {
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  Object.entries(mayImport).map(([room, listed]) => roomRules(room, listed)),
  {
    files: ['pipelines/**/*.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns: [{ regex: '^\\.\\./', message: "Use 'recloom'." }] }] },
  },
  {
    files: ['test/**', '**/*.js'],
    extends: [tseslint.configs.disableTypeChecked],
    rules: {
      'no-undef': 'off',
      '@typescript-eslint/explicit-module-boundary-types': 'off',
      '@typescript-eslint/no-non-null-assertion': 'off',
    },
  },
);
