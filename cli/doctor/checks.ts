/** Runs probes, and turns their findings and errors into checks. */
import { once } from 'node:events';
import { type Finding, isBefore } from '../../cluster/probes/probe.js';
import type { Target } from '../../runner/config.js';
import { absoluteRoot } from '../../runner/root.js';
import { RecloomError } from '../../shared/errors.js';

export interface Check {
  /** Null for a check that applies to every target. */
  readonly target: string | null;
  readonly name: string;
  readonly status: 'ok' | 'warning' | 'failed';
  readonly message: string;
  /** Null if it is ok. */
  readonly fix: string | null;
}

type CheckResult = Omit<Check, 'target' | 'name'>;

export const OLDEST_NODE = '20.19';

/** Default fixes, for errors that carry none. */
const FIXES: Readonly<Record<string, string>> = {
  'cluster-unavailable': "Check the network, and the target's address or region.",
  'cluster-denied': "Give the account the permissions that recloom's docs/clusters.md lists.",
  'cluster-missing': "Check the cluster's name, its project and its region.",
  'cluster-throttled': 'Try again in a minute.',
};

export function checkNode(version: string): Check {
  const isOld = isBefore(version, OLDEST_NODE);
  const fix = isOld ? `Install Node ${OLDEST_NODE} or later.` : null;
  return { target: null, name: 'node', status: isOld ? 'failed' : 'ok', message: `Node ${version}.`, fix };
}

function resultOfError(error: unknown, { root }: Target): CheckResult {
  const { code = '', message = String(error), fix } = error as Partial<RecloomError>;
  if (code === 'invalid-root' && root === undefined) {
    return { status: 'warning', message: 'The target has no root, so each run needs --root.', fix: fix ?? null };
  }
  const status = code === 'cluster-throttled' ? 'warning' : 'failed';
  return { status, message, fix: fix ?? FIXES[code] ?? "Check the target's options." };
}

/** Runs a target's probes concurrently. One that times out counts as failed, but is not stopped. */
export async function checkTarget(name: string, target: Target, seconds: number): Promise<Check[]> {
  const deadline = new AbortController();
  const probes = (await target.on.probes?.(absoluteRoot(target.root), deadline.signal)) ?? {};
  const timer = setTimeout(() => {
    deadline.abort();
  }, seconds * 1000);
  const timedOut = once(deadline.signal, 'abort').then((): Finding => {
    const fix = 'Check that it is up and that no firewall is in the way, or raise --timeout.';
    throw new RecloomError('no-answer', `No answer in ${seconds} s.`, fix);
  });
  const checks = Object.entries(probes).map(async ([probeName, probe]): Promise<Check> => {
    const result = await Promise.race([timedOut, probe()]).then(
      ({ message, fix = null }): CheckResult => ({ status: fix === null ? 'ok' : 'warning', message, fix }),
      (error: unknown) => resultOfError(error, target),
    );
    return { target: name, name: probeName, ...result };
  });
  return Promise.all(checks).finally(() => {
    clearTimeout(timer);
  });
}
