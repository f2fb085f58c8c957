import { spawn } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { setting } from '../../cluster/cache-folder.js';

/** An opener that has not failed by then is taken to be the browser itself, and is left running. */
const PATIENCE_MS = 1000;

function opener(): string | undefined {
  if (process.platform === 'darwin') return 'open';
  if (setting('WSL_DISTRO_NAME')) return 'wslview';
  return (setting('DISPLAY') ?? setting('WAYLAND_DISPLAY')) && 'xdg-open';
}

/** With the program that BROWSER names, or else the desktop's own. Tells whether it could. */
export async function openInBrowser(file: string): Promise<boolean> {
  const program = setting('BROWSER') ?? opener();
  if (program === undefined) return false;
  const child = spawn(program, [pathToFileURL(file).href], { stdio: 'ignore', detached: true });
  child.unref();
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, PATIENCE_MS, true);
    for (const event of ['error', 'exit']) {
      child.on(event, (outcome) => {
        clearTimeout(timer);
        resolve(outcome === 0);
      });
    }
  });
}
