import { probeFolder } from '../../probes/folders.js';
import type { Finding, Probes } from '../../probes/probe.js';
import { schemeOf } from '../../stores/uri.js';
import type { ClusterOptions } from './options.js';
import { stagingFolder } from './locations.js';
import type { Platform } from './platform.js';

/** This machine needs to reach only the staging folder, which is the root unless another is given. */
export function remoteProbes(platform: Platform, options: ClusterOptions, root: string, signal: AbortSignal): Probes {
  const { staging, storage } = options;

  async function probeRoot(): Promise<Finding> {
    const warnings: string[] = [];
    stagingFolder({ root, paths: [], warn: (_, message) => warnings.push(message) }, options, platform);
    const isReached = staging === undefined || schemeOf(staging) === schemeOf(root);
    const found = isReached
      ? await probeFolder(root, storage)
      : { message: `${root} was not tried, since only the cluster needs to reach it.` };
    return warnings.length > 0 ? { ...found, fix: warnings.join(' ') } : found;
  }

  return {
    platform: () => platform.probe(signal),
    root: probeRoot,
    ...(staging !== undefined && { staging: () => probeFolder(staging, storage) }),
  };
}
