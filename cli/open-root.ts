import { Option } from 'commander';
import type { Launcher } from '../cluster/launchers/launcher.js';
import { openStore } from '../cluster/stores/open.js';
import type { StoredRoot } from '../runner/history/stored-root.js';
import { absoluteRoot, DEFAULT_ROOT } from '../runner/root.js';
import { loadTarget } from './targets.js';

export interface RootFlags {
  readonly root?: string;
  readonly on: string;
}

export function rootOption(): Option {
  return new Option('--root <uri>', `where runs are stored (default: the target's, else ${DEFAULT_ROOT})`);
}

export function targetOption(): Option {
  return new Option('--on <target>', 'a target of recloom.config.ts, for its root').default('local');
}

export async function openRoot(flags: RootFlags): Promise<StoredRoot & { readonly on: Launcher }> {
  const { on, root } = await loadTarget(flags.on);
  const uri = absoluteRoot(flags.root ?? root);
  return { uri, on, store: await openStore(uri, on.storage) };
}
