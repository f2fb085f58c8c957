import { homedir } from 'node:os';
import { join } from 'node:path';

/** A variable that is set but empty counts as unset, as it does in a shell. */
export function envVar(name: string): string | undefined {
  return process.env[name] === '' ? undefined : process.env[name];
}

/** The user's cache. The job keeps its compiled kernels in the same one. */
export function cacheFolder(...segments: string[]): string {
  const root = envVar('RECLOOM_CACHE') ?? join(envVar('XDG_CACHE_HOME') ?? join(homedir(), '.cache'), 'recloom');
  return join(root, ...segments);
}
