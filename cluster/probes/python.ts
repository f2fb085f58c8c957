/** The Python that local jobs would run in, its packages and its Spark. Nothing is built, and no package imported. */
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { z } from 'zod';
import { envVar } from '../../shared/environment.js';
import { ClusterError } from '../cluster-error.js';
import { directPackages } from '../launchers/remote/staging.js';
import { existingPython, findBasePython, type Python } from '../python/environment.js';
import { withJobsPackage } from '../python/jobs-package.js';
import { type Finding, isBefore, type Probes } from './probe.js';

// A Spark on PYTHONPATH has no metadata, so its version is read from its own file.
const DESCRIBE = `
import json, os, platform, sys
from importlib import metadata, util
packages = {name: found.version for name in sys.argv[1:] for found in list(metadata.distributions(name=name))[:1]}
spark = util.find_spec("pyspark")
source = spark and spark.origin and spark.loader.get_data(os.path.join(os.path.dirname(spark.origin), "version.py"))
print(json.dumps({"python": platform.python_version(), "packages": packages, "spark": (source or b"").decode()}))`;

const description = z.object({ python: z.string(), packages: z.record(z.string(), z.string()), spark: z.string() });

type Description = z.infer<typeof description> & { readonly executable: string; readonly env: Python['env'] };

function pythonFix(): string {
  return envVar('RECLOOM_PYTHON') === undefined
    ? 'Delete that environment: the next run builds it again.'
    : "Unset RECLOOM_PYTHON to let recloom set up its own, or name a Python 3.11 to 3.13 with a job's requirements.txt.";
}

async function describe(python: Python, signal: AbortSignal): Promise<Description> {
  const { executable, env } = withJobsPackage(python);
  const args = ['-B', '-c', DESCRIBE, ...(await directPackages([]))];
  const { stdout, stderr, code } = await execa(executable, args, { env, reject: false, cancelSignal: signal });
  try {
    return { ...python, ...description.parse(JSON.parse(stdout.split('\n').at(-1) ?? '')) };
  } catch {
    const cause = code ?? (stderr.trim().split('\n').at(-1) || 'it says nothing');
    throw new ClusterError('no-python', `${executable} is no Python that works (${cause}).`, pythonFix());
  }
}

function checkPython({ python, executable }: Description): Finding {
  const message = `Python ${python} at ${executable}`;
  if (isBefore(python, '3.11')) throw new ClusterError('old-python', `${message} is too old.`, pythonFix());
  return isBefore(python, '3.14')
    ? { message: `${message}.` }
    : { message: `${message} is untried.`, fix: pythonFix() };
}

async function checkPackages({ packages, executable }: Description): Promise<Finding> {
  const missing = (await directPackages([])).filter((name) => !(name in packages));
  if (missing.length > 0)
    throw new ClusterError('missing-package', `${executable} lacks ${missing.join(', ')}.`, pythonFix());
  const { numpy = '' } = packages;
  if (isBefore(numpy, '1.26')) throw new ClusterError('old-package', `numpy ${numpy} is older than 1.26.`, pythonFix());
  const versions = Object.entries(packages).map((entry) => entry.join(' '));
  return { message: `${versions.join(', ')}.` };
}

async function checkSpark({ spark, executable, env }: Description): Promise<Finding> {
  const [, version] = /^__version__.*["'](\d+\.\d+\.\d+)/m.exec(spark) ?? [];
  if (version === undefined) throw new ClusterError('missing-package', `${executable} lacks pyspark.`, pythonFix());
  if (isBefore(version, '3.5'))
    throw new ClusterError('old-spark', `PySpark ${version} is older than 3.5.`, pythonFix());
  const home = 'SPARK_HOME' in env ? undefined : envVar('SPARK_HOME');
  const jars = home === undefined ? undefined : await readdir(join(home, 'jars')).catch(() => []);
  if (!jars || jars.some((jar) => jar.startsWith('spark-core') && jar.includes(`-${version}`))) {
    return { message: `PySpark ${version}.` };
  }
  const message = `PySpark ${version} would start the Spark in SPARK_HOME (${home ?? ''}), which is not that version.`;
  return { message, fix: 'Unset SPARK_HOME, or point it at the same version.' };
}

async function probeBase(signal: AbortSignal): Promise<Finding> {
  const base = await findBasePython();
  const check = 'import platform; print(platform.python_version()); import ensurepip, venv';
  const { failed, stdout } = await execa(base, ['-I', '-B', '-c', check], { reject: false, cancelSignal: signal });
  if (!failed)
    return { message: `Python ${stdout}. The first run builds an environment from it, with Spark (1.2 GB).` };
  const fix = 'Install its venv module, such as with `apt install python3-venv`.';
  throw new ClusterError('python-setup-failed', `Python ${stdout} (${base}) cannot make an environment.`, fix);
}

export async function pythonProbes(signal: AbortSignal): Promise<Probes> {
  const python = await existingPython();
  if (!python) return { python: () => probeBase(signal) };
  let describing: Promise<Description> | undefined;
  const described = (): Promise<Description> => (describing ??= describe(python, signal));
  return {
    python: () => described().then(checkPython),
    packages: () => described().then(checkPackages),
    spark: () => described().then(checkSpark),
  };
}
