import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { ERROR_KINDS } from '../../shared/error-codes.js';
import { packagePath } from '../../shared/package-path.js';

function textOf(folders, extension) {
  const files = folders.flatMap((folder) =>
    readdirSync(packagePath(folder), { recursive: true }).map((name) => `${folder}/${name}`),
  );
  const sources = files.filter((file) => file.endsWith(extension) && file !== 'shared/error-codes.ts');
  return sources.map((file) => readFileSync(packagePath(file), 'utf8')).join('\n');
}

const python = textOf(['jobs/recloom_jobs'], '.py');
const launch = textOf(['templates/cluster'], '.py');
const typescript = textOf(['cli', 'cluster', 'compiler', 'report', 'runner', 'shared'], '.ts');

const codesIn = (text, pattern) => [...text.matchAll(pattern)].map(([, code]) => code);

/** The codes that a Python class, or one derived directly from it, is raised with. */
function raisedAs(base) {
  const derived = codesIn(python, new RegExp(`^class (\\w+)\\(${base}\\)`, 'gm')).filter(
    (name) => name !== 'InputError',
  );
  return codesIn(python, new RegExp(`\\b(?:${[base, ...derived].join('|')})\\(\\s*"([^"]+)"`, 'g'));
}

const notOfKind = (kind, codes) => [...new Set(codes)].filter((code) => ERROR_KINDS[code] !== kind);

test("the job's input errors are in the table as such", () => {
  const codes = raisedAs('InputError');
  expect(codes).toEqual(expect.arrayContaining(['missing-file', 'ambiguous-date']));
  expect(notOfKind('input', codes)).toEqual([]);
});

test("the job's other errors are in the table as runtime errors", () => {
  // A fault is a tuple of a code, a message and a fix, from which a JobError is made.
  const faults = codesIn(python, /[=:] \(\s*"([a-z]+(?:-[a-z]+)+)",\s*f?"[A-Z]/g);
  const codes = [
    ...raisedAs('JobError'),
    ...faults,
    ...codesIn(launch, /"([a-z]+(?:-[a-z]+)+)", (?:message|cause|f?")/g),
  ];
  expect(codes).toEqual(expect.arrayContaining(['diverged', 'worker-died', 'disk-full', 'old-spark']));
  // This code is an input error for a saved model, and a runtime error for stored scores.
  expect(notOfKind('runtime', codes)).toEqual(['unknown-format']);
});

test('the causes that launchers give for a failed job are in the table as runtime errors', () => {
  const codes = codesIn(textOf(['cluster'], '.ts'), /\bcode: '([a-z]+(?:-[a-z]+)+)'/g);
  expect(codes).toContain('job-killed');
  expect(notOfKind('runtime', codes)).toEqual([]);
});

test('every code in the table is used', () => {
  const isUsed = (code) => typescript.includes(`'${code}'`) || (python + launch).includes(`"${code}"`);
  expect(Object.keys(ERROR_KINDS).filter((code) => !isUsed(code))).toEqual([]);
});
