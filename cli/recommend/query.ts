import { execa } from 'execa';
import { z } from 'zod';
import { ClusterError } from '../../cluster/cluster-error.js';
import { ensurePython } from '../../cluster/python/environment.js';
import { withJobsPackage } from '../../cluster/python/jobs-package.js';
import { UsageError } from '../exit.js';

interface Request {
  readonly model: string;
  readonly itemNames: string | null;
  readonly user?: string;
  readonly items?: readonly string[];
  readonly values?: readonly number[];
  readonly k: number;
  readonly excludeSeen: boolean;
}

const answer = z.object({
  source: z.enum(['model', 'popular']),
  unknown: z.array(z.string()),
  items: z.array(
    z.object({
      rank: z.int(),
      item: z.union([z.string(), z.number()]),
      score: z.number().nullable(),
      name: z.string().nullable(),
    }),
  ),
});

const refusal = z.object({
  error: z.object({ code: z.string(), message: z.string(), fix: z.string().nullable(), isInput: z.boolean() }),
});

export type Answer = z.infer<typeof answer>;

export async function queryModel(request: Request): Promise<Answer> {
  const notify = (message: string): boolean => process.stderr.write(`${message}\n`);
  const { executable, env } = withJobsPackage(await ensurePython({ notify }));
  // The products are small, and on a busy machine BLAS's threads would spend seconds waiting for each other.
  const options = { env: { ...env, OPENBLAS_NUM_THREADS: '1' }, input: JSON.stringify(request), reject: false };
  const { failed, code, stdout, stderr } = await execa(executable, ['-m', 'recloom_jobs.serving'], options);
  if (code !== undefined) {
    throw new ClusterError('no-python', `${executable} cannot be run (${code}).`, 'Check RECLOOM_PYTHON.');
  }
  if (failed)
    throw new ClusterError('recommend-failed', `Reading the model failed. ${stderr.split('\n').at(-1) ?? ''}`);

  const reply = z.union([answer, refusal]).parse(JSON.parse(stdout));
  if (!('error' in reply)) return reply;
  const { message, fix, isInput } = reply.error;
  if (isInput) throw new UsageError([message, fix ?? []].flat().join('\n'));
  throw new ClusterError(reply.error.code, message, fix ?? undefined);
}
