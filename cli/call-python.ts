/** Runs a module of `recloom_jobs` that prints its answer, or an error, as JSON. */
import { execa } from 'execa';
import { z } from 'zod';
import { ensurePython } from '../cluster/python/environment.js';
import { withJobsPackage } from '../cluster/python/jobs-package.js';
import type { ErrorCode } from '../shared/error-codes.js';
import { RecloomError } from '../shared/errors.js';
import { parseJsonAs } from '../shared/json.js';

interface PythonCall {
  /** The module, then its arguments. */
  readonly args: readonly string[];
  readonly input?: string;
  readonly env?: Readonly<Record<string, string>>;
  /** What to report if the module crashes. */
  readonly crash: { readonly code: ErrorCode; readonly message: string };
  readonly rewordFix?: (fix: string) => string;
}

const errorReply = z.object({
  error: z.object({ code: z.custom<ErrorCode>(), message: z.string(), fix: z.string().nullish() }),
});

export async function callPython<T>(answer: z.ZodType<T>, call: PythonCall): Promise<T> {
  const { args, input = '', crash, rewordFix = (fix: string): string => fix } = call;
  const notify = (message: string): boolean => process.stderr.write(`${message}\n`);
  const { executable, env } = withJobsPackage(await ensurePython({ notify }));
  const options = { env: { ...env, ...call.env }, input, reject: false };
  const { failed, code, stdout, stderr } = await execa(executable, ['-m', ...args], options);
  if (code !== undefined) {
    throw new RecloomError('no-python', `${executable} cannot be run (${code}).`, 'Check RECLOOM_PYTHON.');
  }
  const { error } = parseJsonAs(errorReply, stdout) ?? {};
  if (error) throw new RecloomError(error.code, error.message, error.fix ? rewordFix(error.fix) : undefined);
  if (failed) throw new RecloomError(crash.code, `${crash.message} ${stderr.split('\n').at(-1) ?? ''}`);
  return answer.parse(JSON.parse(stdout));
}
