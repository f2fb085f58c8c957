import type { Launcher } from '../cluster/launchers/launcher.js';
import type { RunObserver } from '../runner/context.js';
import { EXIT } from './exit.js';

/** npx passes on the signal that the terminal has sent already, so one Ctrl-C can arrive twice. */
const DUPLICATE_SIGNAL_MS = 500;

/** Ctrl-C cancels the run. On a cluster, other signals and a second Ctrl-C end only this process. */
export function handleSignals({ detachable }: Pick<Launcher, 'detachable'>, closeProgress: () => void): RunObserver {
  const controller = new AbortController();
  let run = '';
  let first: number | undefined;

  function interrupt(): void {
    first ??= performance.now();
    controller.abort();
    if (!detachable || performance.now() - first < DUPLICATE_SIGNAL_MS) return;
    closeProgress();
    process.stderr.write(`The job or its cluster may still be running. End them with: recloom cancel ${run}\n`);
    process.exit(EXIT.interrupted);
  }

  for (const signal of detachable ? ['SIGINT'] : ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, interrupt);
  return { signal: controller.signal, onRun: (id) => (run = id) };
}
