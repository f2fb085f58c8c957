import { z } from 'zod';
import { callPython } from '../call-python.js';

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

export type Answer = z.infer<typeof answer>;

export function queryModel(request: Request): Promise<Answer> {
  return callPython(answer, {
    args: ['recloom_jobs.serving'],
    input: JSON.stringify(request),
    // The products are small, and on a busy machine BLAS's threads would spend seconds waiting for each other.
    env: { OPENBLAS_NUM_THREADS: '1' },
    crash: { code: 'recommend-failed', message: 'Reading the model failed.' },
  });
}
