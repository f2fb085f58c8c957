import { expect, test } from '@jest/globals';
import {
  compile,
  CompileError,
  emr,
  loadReport,
  local,
  pipeline,
  RecloomError,
  ReportError,
  rows,
  run,
  RunError,
} from 'recloom';
import { ArgumentError, ignore } from '../../shared/errors.js';
import { folderWith } from '../support/cli.js';

const ONE_TABLE = pipeline('a', { a: rows([{ a: 1 }]) });

async function errorOf(action) {
  try {
    await action();
  } catch (error) {
    return error;
  }
}

test.each([
  ['CompileError', 'invalid-pipeline', () => compile(ONE_TABLE, { params: { absent: 1 } })],
  ['ClusterError', 'invalid-option', () => emr({ region: 'nowhere', cluster: {} })],
  ['ReportError', 'report-missing', () => loadReport(folderWith())],
  ['RunError', 'invalid-option', () => run(ONE_TABLE, { on: local({ cores: 0 }), root: folderWith() })],
])('a %s is a RecloomError with the code %s', async (name, code, action) => {
  const error = await errorOf(action);
  expect(error).toBeInstanceOf(RecloomError);
  expect(error).toMatchObject({ name, code, kind: 'input' });
  const matching = [CompileError, ReportError, RunError].filter((type) => error instanceof type);
  expect(matching.map((type) => type.name)).toEqual(name === 'ClusterError' ? [] : [name]);
});

test('an ArgumentError is a TypeError and a RecloomError, and other TypeErrors are not', () => {
  const error = new ArgumentError('Wrong.');
  expect([TypeError, RecloomError, RunError].map((type) => error instanceof type)).toEqual([true, true, false]);
  expect(error).toMatchObject({ name: 'TypeError', code: 'invalid-argument', kind: 'input' });
  expect(new TypeError('Wrong.')).not.toBeInstanceOf(RecloomError);
});

test("an ArgumentError from a pipeline's own code reaches the caller of run as it is", async () => {
  const error = new ArgumentError('Wrong.');
  const throwing = pipeline('a', {}, () => {
    throw error;
  });
  await expect(run(throwing, { root: folderWith() })).rejects.toBe(error);
});

test.each([[{ label: 'x' }], [local], ['local'], [null]])('on: %p is refused before anything runs', async (on) => {
  const error = await errorOf(() => run(ONE_TABLE, { on, root: folderWith() }));
  expect(error).toBeInstanceOf(RunError);
  expect(error).toMatchObject({ code: 'invalid-target', kind: 'input', fix: expect.stringContaining('local()') });
  expect(error.message).toContain('The option on is not a launcher.');
});

test('ignore lets every other error through', () => {
  const error = new RecloomError('cluster-missing', 'Gone.');
  expect(ignore('cluster-denied', 'cluster-missing')(error)).toBeUndefined();
  expect(() => ignore('cluster-denied')(error)).toThrow(error);
});
