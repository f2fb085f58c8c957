import { join } from 'node:path';
import { execa } from 'execa';
import { envVar } from '../../shared/environment.js';
import { ClusterError } from '../cluster-error.js';

const INSTALL = 'Install Java 17 or 21 (such as with `apt install default-jre-headless` or `brew install openjdk@17`)';

export function javaExecutable(): string {
  const home = envVar('JAVA_HOME');
  return home === undefined ? 'java' : join(home, 'bin', 'java');
}

/** Fails early and clearly if Spark would find no usable Java. Returns the output of `java -version`. */
export async function checkJava(): Promise<string> {
  const home = envVar('JAVA_HOME');
  const { failed, stderr } = await execa(javaExecutable(), ['-version'], { reject: false });
  if (failed) {
    const where = home === undefined ? 'on the PATH' : `in JAVA_HOME (${home})`;
    throw new ClusterError('no-java', `Spark needs Java, and there is none ${where}.`, `${INSTALL}, or set JAVA_HOME.`);
  }
  const version = Number(/version "(?:1\.)?(\d+)/.exec(stderr)?.[1]);
  // RECLOOM_PYTHON may have Spark 3.5, which runs on an older Java.
  if (version < 17 && envVar('RECLOOM_PYTHON') === undefined) {
    throw new ClusterError('old-java', `Spark needs Java 17 or later, and this is Java ${version}.`, `${INSTALL}.`);
  }
  return stderr;
}
