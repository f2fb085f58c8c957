import { readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { envVar } from '../../shared/environment.js';
import { ClusterError } from '../cluster-error.js';
import { javaExecutable } from '../launchers/java.js';
import type { Jar } from './pins.js';

/** Ivy knows the public Maven repository. A mirror is named by the same variable as for Spark's `--packages`. */
function settingsXml(mirrored: boolean): string {
  const root = mirrored ? ' root="${env.DEFAULT_ARTIFACT_REPOSITORY}"' : '';
  // Skip the POMs: resolving them takes minutes, and they could only add jars that are not pinned.
  return `<ivysettings>
  <properties environment="env"/>
  <settings defaultResolver="maven"/>
  <caches defaultCacheDir="\${ivy.settings.dir}/cache" artifactPattern="download.[ext]"/>
  <resolvers><ibiblio name="maven" m2compatible="true" usepoms="false" useMavenMetadata="false"${root}/></resolvers>
</ivysettings>`;
}

function moduleXml({ group, name, version, classifier }: Jar): string {
  const variant = classifier === undefined ? '' : ` m:classifier="${classifier}"`;
  return `<ivy-module version="2.0" xmlns:m="http://ant.apache.org/ivy/maven">
  <info organisation="recloom" module="connector"/>
  <dependencies>
    <dependency org="${group}" name="${name}" rev="${version}"><artifact name="${name}" type="jar"${variant}/></dependency>
  </dependencies>
</ivy-module>`;
}

/** Downloads one jar into `folder`, which must be empty, with the Ivy that comes with Spark. Returns the jar's path. */
export async function download(jar: Jar, folder: string, sparkHome: string): Promise<string> {
  await writeFile(join(folder, 'settings.xml'), settingsXml(envVar('DEFAULT_ARTIFACT_REPOSITORY') !== undefined));
  await writeFile(join(folder, 'ivy.xml'), moduleXml(jar));
  const sparkJars = join(sparkHome, 'jars');
  const ivy = (await readdir(sparkJars).catch(() => [])).find((name) => /^ivy-.*\.jar$/.test(name));
  if (ivy === undefined) {
    throw new ClusterError('connector-download-failed', `${sparkJars} holds no Ivy jar.`, 'Install PySpark again.');
  }
  const java = javaExecutable();
  const options = ['-settings', 'settings.xml', '-ivy', 'ivy.xml', '-error'];
  const { failed, code } = await execa(java, ['-jar', join(sparkJars, ivy), ...options], {
    cwd: folder,
    reject: false,
    // What Ivy prints holds the mirror's address, and so perhaps a password.
    stdio: 'ignore',
  });
  if (!failed) return join(folder, 'cache', 'download.jar');
  throw new ClusterError(
    'connector-download-failed',
    `Could not download ${jar.group}:${jar.name}:${jar.version}${code === undefined ? '' : `: ${java} did not start (${code})`}.`,
    'Check the network and the free space. Set DEFAULT_ARTIFACT_REPOSITORY for a Maven mirror, JAVA_TOOL_OPTIONS for a proxy.',
  );
}
