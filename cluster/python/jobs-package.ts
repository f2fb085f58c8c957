import { delimiter } from 'node:path';
import { packagePath } from '../../shared/package-path.js';
import type { Python } from './environment.js';

/** A Python that can run `-m recloom_jobs.…`, and takes no file in the working directory for a module. */
export function withJobsPackage({ executable, env }: Python): Python {
  const inherited = { ...process.env, ...env }.PYTHONPATH;
  const path = [packagePath('jobs'), ...(inherited ? [inherited] : [])].join(delimiter);
  return { executable, env: { ...env, PYTHONPATH: path, PYTHONSAFEPATH: '1' } };
}
