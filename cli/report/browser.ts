import { spawn } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { envVar } from '../../shared/environment.js';

/** An opener that has not failed by then is taken to be the browser itself, and is left running. */
const OPENER_TIMEOUT_MS = 1000;

function opener(): string | undefined {
  if (process.platform === 'darwin') return 'open';
  if (envVar('WSL_DISTRO_NAME')) return 'wslview';
  return (envVar('DISPLAY') ?? envVar('WAYLAND_DISPLAY')) && 'xdg-open';
}

/** Opens the file with BROWSER, or else the desktop's opener. Returns whether that worked. */
export async function openInBrowser(file: string): Promise<boolean> {
  const program = envVar('BROWSER') ?? opener();
  if (program === undefined) return false;
  const child = spawn(program, [pathToFileURL(file).href], { stdio: 'ignore', detached: true });
  child.unref();
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, OPENER_TIMEOUT_MS, true);
    for (const event of ['error', 'exit']) {
      child.on(event, (outcome) => {
        clearTimeout(timer);
        resolve(outcome === 0);
      });
    }
  });
}
