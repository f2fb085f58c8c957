/** Whether the process behind a run is still there. */
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import { isRunning } from '../../cluster/is-running.js';
import { fileStore } from '../../cluster/stores/file.js';

export const HOLDER_FILE = 'holder.json';
export const holderSchema = z.object({ format: z.literal(1), machine: z.string(), pid: z.int().positive() });

const MINUTE_MS = 60_000;
/** A job rewrites its ledger every minute. This leaves room for clocks that differ. */
const SILENT_ELSEWHERE_MS = 15 * MINUTE_MS;
/** This machine may have slept, but in the end a process id is given to another. */
export const SILENT_HERE_MS = 24 * 60 * MINUTE_MS;

/** Where a process id means the same, as `store/ledger.py` writes it. */
export function thisMachine(): string {
  try {
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
    return `${hostname()} ${boot} ${readlinkSync('/proc/self/ns/pid')}`;
  } catch {
    return hostname();
  }
}

export function isAlive({ machine, pid }: z.infer<typeof holderSchema>, written: Date): boolean {
  const silence = Date.now() - written.getTime();
  return machine === thisMachine() ? silence < SILENT_HERE_MS && isRunning(pid) : silence < SILENT_ELSEWHERE_MS;
}

/** Marks a run as live for as long as this process works on it, which is also before and after its job. */
export async function holding<T>(folder: string, work: () => Promise<T>): Promise<T> {
  const file = join(folder, HOLDER_FILE);
  await fileStore.write(file, JSON.stringify({ format: 1, machine: thisMachine(), pid: process.pid }));
  try {
    return await work();
  } finally {
    await fileStore.remove(file);
  }
}
