import { readdir } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { cacheFolder } from '../../shared/environment.js';
import { ClusterError } from '../cluster-error.js';
import type { Submission } from '../launchers/launcher.js';
import type { Python } from '../python/environment.js';
import type { StorageOptions } from '../stores/options.js';
import { locate, schemeOf } from '../stores/uri.js';
import { connectorSettings } from './settings.js';

const CLASS_PATH = 'spark.driver.extraClassPath';
const FIND_SPARK = `import os, importlib.util
print(os.environ.get("SPARK_HOME") or importlib.util.find_spec("pyspark").submodule_search_locations[0])`;

type Needs = Pick<Submission, 'root' | 'paths' | 'notify'> & { readonly storage: StorageOptions | undefined };

async function sparkOf({ executable, env }: Python): Promise<{ sparkHome: string; hadoopVersion: string }> {
  const { stdout: sparkHome } = await execa(executable, ['-c', FIND_SPARK], { env, reject: false });
  const jars = await readdir(join(sparkHome, 'jars')).catch(() => []);
  const [, hadoopVersion] = /hadoop-client-api-(\S+)\.jar/.exec(jars.join(' ')) ?? [];
  if (hadoopVersion !== undefined) return { sparkHome, hadoopVersion };
  throw new ClusterError('missing-package', `${executable} has no PySpark.`, 'Check RECLOOM_PYTHON and SPARK_HOME.');
}

/** A local Spark's properties, with what it needs for the job's URIs on S3 and GCS. The given ones take precedence. */
export async function withConnectors(
  properties: Readonly<Record<string, string>>,
  python: Python,
  { root, paths, storage, notify }: Needs,
): Promise<Readonly<Record<string, string>>> {
  const uris = [root, ...paths].filter((uri) => ['s3', 's3a', 'gs'].includes(schemeOf(uri)));
  if (uris.length === 0) return properties;
  uris.forEach(locate);
  const spark = await sparkOf(python);
  const settings = await connectorSettings(uris, { ...spark, cacheFolder: cacheFolder(), storage, notify });
  const classPath = [settings[CLASS_PATH], properties[CLASS_PATH]].filter(Boolean).join(delimiter);
  return { ...settings, ...properties, [CLASS_PATH]: classPath };
}
