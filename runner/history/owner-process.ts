/** The process that owns a run, and whether it is still alive. */
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import { isRunning } from '../../shared/processes.js';
import { fileStore } from '../../cluster/stores/file.js';

export const OWNER_FILE = 'holder.json';
export const ownerSchema = z.object({ format: z.literal(1), machine: z.string(), pid: z.int().positive() });

const MINUTE_MS = 60_000;
/** A job rewrites its ledger every minute. The margin allows for clock skew between machines. */
const REMOTE_TIMEOUT_MS = 15 * MINUTE_MS;
/** Trust a local PID for 24 hours: sleep pauses heartbeats, but PIDs get reused. */
export const LOCAL_TIMEOUT_MS = 24 * 60 * MINUTE_MS;

/** Identifies this host, boot and PID namespace, within which PIDs compare. It matches `store/ledger.py`. */
export function thisMachine(): string {
  try {
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
    return `${hostname()} ${boot} ${readlinkSync('/proc/self/ns/pid')}`;
  } catch {
    return hostname();
  }
}

export function isAlive({ machine, pid }: z.infer<typeof ownerSchema>, written: Date): boolean {
  const ageMs = Date.now() - written.getTime();
  return machine === thisMachine() ? ageMs < LOCAL_TIMEOUT_MS && isRunning(pid) : ageMs < REMOTE_TIMEOUT_MS;
}

/** Records this process as the run's owner during `work`, so the run is live before and after its job too. */
export async function asOwner<T>(folder: string, work: () => Promise<T>): Promise<T> {
  const file = join(folder, OWNER_FILE);
  await fileStore.write(file, JSON.stringify({ format: 1, machine: thisMachine(), pid: process.pid }));
  try {
    return await work();
  } finally {
    await fileStore.remove(file);
  }
}
