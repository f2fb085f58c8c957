import { execa } from 'execa';

async function processes() {
  const { stdout } = await execa('ps', ['-A', '-ww', '-o', 'pid=,ppid=,stat=,args='], { lines: true });
  return stdout
    .map((line) => /^\s*(\d+)\s+(\d+)\s+(\S+)\s+(.*)/.exec(line)!)
    .filter(([, , , state]) => !state.startsWith('Z'))
    .map(([, pid, parent, , command]) => ({ pid: Number(pid), parent: Number(parent), command }));
}

/** All living processes that one has started, at any depth. */
export async function descendants(ancestor) {
  const all = await processes();
  const below = (pid) => all.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...below(child.pid)]);
  return below(ancestor).filter(({ command }) => !command.startsWith('ps '));
}

/** Those that are still alive after they have had time to end. */
export async function survivors(started) {
  for (let tries = 0; ; tries++) {
    const alive = (await processes()).filter(({ pid }) => started.some((each) => each.pid === pid));
    if (alive.length === 0 || tries === 100) return alive;
    await new Promise((resolve) => setTimeout(resolve, 200));
  }
}
