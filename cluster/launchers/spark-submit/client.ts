/** A spark-submit that outlives this process. All that is known of it is in three files of the run's folder. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { open, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { signalGroup } from '../../../shared/processes.js';

// The shell outlasts a TERM to its group, to write the exit code. With -C, a second start ends at the first line.
const SUPERVISOR = 'set -C; echo $$ > "$0/pid" || exit; trap : TERM; "$@"; echo $? > "$0/exit"';

/** The exit code; `vanished` if it was killed outright or the machine was restarted. */
export type ClientState = 'absent' | 'running' | 'vanished' | number;

export function clientLog(folder: string): string {
  return join(folder, 'job.log');
}

async function numberIn(folder: string, name: 'pid' | 'exit'): Promise<number | undefined> {
  const text = await readFile(join(folder, name), 'utf8').catch(() => '');
  return text.endsWith('\n') ? Number(text) : undefined;
}

/** The id of the supervisor and of its group. After a restart, another process may have the saved one. */
async function livePid(folder: string): Promise<number | undefined> {
  const pid = await numberIn(folder, 'pid');
  if (pid === undefined) return undefined;
  const command =
    process.platform === 'linux'
      ? await readFile(`/proc/${pid}/cmdline`, 'utf8').catch(() => '')
      : (await execa('ps', ['-ww', '-o', 'args=', '-p', String(pid)], { reject: false })).stdout;
  return command.includes(folder) ? pid : undefined;
}

export async function clientState(folder: string): Promise<ClientState> {
  if ((await numberIn(folder, 'pid')) === undefined) return 'absent';
  if ((await livePid(folder)) !== undefined) return 'running';
  return (await numberIn(folder, 'exit')) ?? 'vanished';
}

export async function startClient(folder: string, command: string[], env: Record<string, string>): Promise<void> {
  if ((await clientState(folder)) !== 'absent') return;
  const log = await open(clientLog(folder), 'a');
  const supervisor = spawn('/bin/sh', ['-c', SUPERVISOR, folder, ...command], {
    env: { ...process.env, ...env },
    stdio: ['ignore', log.fd, log.fd],
    detached: true,
  });
  await once(supervisor, 'spawn').finally(() => log.close());
  while (supervisor.exitCode === null && (await clientState(folder)) === 'absent') await sleep(10);
  supervisor.unref();
}

export async function signalClient(folder: string, signal: NodeJS.Signals): Promise<void> {
  signalGroup(await livePid(folder), signal);
}
