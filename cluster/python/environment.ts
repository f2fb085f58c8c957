/** The Python that local jobs run in: RECLOOM_PYTHON, or a locked environment that is built on first use. */
import { existsSync } from 'node:fs';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { digestOf } from '../../shared/digest.js';
import { cacheFolder, envVar } from '../../shared/environment.js';
import { withLock } from '../../shared/lock.js';
import { packagePath } from '../../shared/package-path.js';
import { ClusterError } from '../cluster-error.js';

export interface PythonRequest {
  readonly extras?: readonly string[];
  readonly notify: (message: string) => void;
  readonly signal?: AbortSignal;
}

export interface Python {
  readonly executable: string;
  /** Variables to set, or with undefined to unset, for it. */
  readonly env: Readonly<Record<string, string | undefined>>;
}

interface Environment {
  readonly folder: string;
  readonly python: string;
  readonly marker: string;
  readonly isReady: () => boolean;
}

const CANDIDATES = ['python3', 'python3.13', 'python3.12', 'python3.11', 'python'];
const IS_SUPPORTED = 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 13))';

// Another Spark or other packages on the machine must not mix with the locked ones.
const ISOLATED = { SPARK_HOME: undefined, PYTHONPATH: undefined, PYTHONHOME: undefined };

export async function findBasePython(): Promise<string> {
  for (const candidate of CANDIDATES) {
    if (!(await execa(candidate, ['-c', IS_SUPPORTED], { reject: false })).failed) return candidate;
  }
  const fix = 'Install one, or set RECLOOM_PYTHON to a Python that has the packages of requirements.txt.';
  throw new ClusterError('no-python', 'No Python from 3.11 to 3.13 is on the PATH.', fix);
}

async function setUp(command: string, args: string[], log: string, request: PythonRequest): Promise<void> {
  const running = execa(command, args, { all: true, reject: false, cancelSignal: request.signal, env: ISOLATED });
  for await (const line of running) {
    const [, fetching] = /^Collecting ([\w.-]+)/.exec(line) ?? [];
    if (fetching !== undefined) request.notify(`Setting up Python, once: fetching ${fetching}`);
    if (line.startsWith('Installing collected')) request.notify('Setting up Python, once: installing');
  }
  const { failed, all } = await running;
  request.signal?.throwIfAborted();
  if (!failed) return;
  await writeFile(log, all);
  const cause =
    /^(?:ERROR: |The virtual environment was not created).*/m.exec(all)?.[0] ?? all.trim().split('\n').at(-1);
  const fix = `Check that pip can fetch packages and that Python has its venv module. The full log is ${log}`;
  throw new ClusterError('python-setup-failed', `Setting up Python failed. ${cause ?? ''}`, fix);
}

/** Where the environment for a folder's locks is, and whether one of them has been installed in it. */
async function environmentAt(locks: string, name: string): Promise<Environment> {
  const digest = async (lock: string): Promise<string> => digestOf(await readFile(join(locks, `${lock}.txt`)), 16);
  const folder = cacheFolder('python', await digest('core'));
  const python = join(folder, 'bin', 'python');
  const marker = join(folder, `installed-${name}-${await digest(name)}`);
  // The link to the base Python breaks when that is upgraded or removed.
  return { folder, python, marker, isReady: () => existsSync(marker) && existsSync(python) };
}

/** An environment with the locks `core.txt` and `<extra>.txt` of a folder installed. Returns its Python. */
export async function lockedEnvironment(locks: string, request: PythonRequest): Promise<string> {
  const { folder, python } = await environmentAt(locks, 'core');
  for (const name of ['core', ...(request.extras ?? [])]) {
    const requirements = join(locks, `${name}.txt`);
    const { marker, isReady } = await environmentAt(locks, name);
    if (isReady()) continue;

    await mkdir(cacheFolder('python'), { recursive: true });
    const notify = (): void => {
      request.notify('Waiting for another run to set up Python');
    };
    await withLock(`${folder}.lock`, { notify, signal: request.signal }, async () => {
      if (isReady()) return;
      request.notify(`Setting up Python, once, in ${folder}`);
      const log = `${folder}.log`;
      if (name === 'core') await setUp(await findBasePython(), ['-m', 'venv', '--clear', folder], log, request);
      await setUp(python, ['-m', 'pip', 'install', '--no-input', '--no-deps', '-r', requirements], log, request);
      await writeFile(marker, '');
    });
  }
  return python;
}

/** The Python that `ensurePython` would return, or undefined if it has yet to be built. */
export async function existingPython(): Promise<Python | undefined> {
  const own = envVar('RECLOOM_PYTHON');
  if (own !== undefined) return { executable: own, env: {} };
  const { python, isReady } = await environmentAt(packagePath('jobs', 'requirements'), 'core');
  return isReady() ? { executable: python, env: ISOLATED } : undefined;
}

export async function ensurePython(request: PythonRequest): Promise<Python> {
  const own = envVar('RECLOOM_PYTHON');
  if (own !== undefined) return { executable: own, env: {} };
  return { executable: await lockedEnvironment(packagePath('jobs', 'requirements'), request), env: ISOLATED };
}
