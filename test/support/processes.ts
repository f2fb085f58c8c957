/** A look at the processes that a test has started, through Linux's /proc. */
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

function orIfGone(fallback, read) {
  try {
    return read();
  } catch {
    return fallback;
  }
}

/** Its state and its parent's id. */
const statusOf = (pid) => orIfGone([], () => readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1).split(' '));

export function isAlive(pid) {
  const [state = 'Z'] = statusOf(pid);
  return state !== 'Z';
}

export function descendantsOf(pid) {
  const parents = readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((name) => [Number(name), Number(statusOf(name)[1])]);
  const below = (ancestor) =>
    parents.flatMap(([child, parent]) => (parent === ancestor ? [child, ...below(child)] : []));
  return below(pid);
}

/** The addresses on which any of the processes accepts TCP connections. */
export function listeningAddresses(pids) {
  const open = pids.flatMap((pid) =>
    orIfGone([], () => readdirSync(`/proc/${pid}/fd`)).map((fd) =>
      orIfGone('', () => readlinkSync(`/proc/${pid}/fd/${fd}`)),
    ),
  );
  const sockets = ['tcp', 'tcp6'].flatMap((table) =>
    orIfGone('', () => readFileSync(`/proc/net/${table}`, 'utf8')).split('\n'),
  );
  return sockets
    .map((line) => line.trim().split(/\s+/))
    .filter((fields) => fields[3] === '0A' && open.includes(`socket:[${fields[9]}]`))
    .map((fields) => fields[1].split(':')[0])
    .map((hex) => (/^(0{16}FFFF0000)?0100007F$/.test(hex) ? '127.0.0.1' : hex));
}
