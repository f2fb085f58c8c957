/** Whether the process behind a run is still there. */
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import { isRunning } from '../../shared/processes.js';
import { fileStore } from '../../cluster/stores/file.js';

export const OWNER_FILE = 'holder.json';
export const ownerSchema = z.object({ format: z.literal(1), machine: z.string(), pid: z.int().positive() });

const MINUTE_MS = 60_000;
/** A job rewrites its ledger every minute. This leaves room for clocks that differ. */
const REMOTE_TIMEOUT_MS = 15 * MINUTE_MS;
/** This machine may have slept, but in the end a process id is given to another. */
export const LOCAL_TIMEOUT_MS = 24 * 60 * MINUTE_MS;

/** Where a process id means the same, as `store/ledger.py` writes it. */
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

/** Marks a run as live for as long as this process works on it, which is also before and after its job. */
export async function asOwner<T>(folder: string, work: () => Promise<T>): Promise<T> {
  const file = join(folder, OWNER_FILE);
  await fileStore.write(file, JSON.stringify({ format: 1, machine: thisMachine(), pid: process.pid }));
  try {
    return await work();
  } finally {
    await fileStore.remove(file);
  }
}
