import { join } from 'node:path';
import { execa } from 'execa';
import { envVar } from '../../shared/environment.js';
import { ClusterError } from '../cluster-error.js';

const INSTALL = 'Install Java 17 or 21 (such as with `apt install default-jre-headless` or `brew install openjdk@17`)';

/** Finds Java as Spark does, so that its absence is told at once and plainly. Gives what it says of itself. */
export async function checkJava(): Promise<string> {
  const home = envVar('JAVA_HOME');
  const { failed, stderr } = await execa(home === undefined ? 'java' : join(home, 'bin', 'java'), ['-version'], {
    reject: false,
  });
  if (failed) {
    const where = home === undefined ? 'on the PATH' : `in JAVA_HOME (${home})`;
    throw new ClusterError('no-java', `Spark needs Java, and there is none ${where}.`, `${INSTALL}, or set JAVA_HOME.`);
  }
  const version = Number(/version "(?:1\.)?(\d+)/.exec(stderr)?.[1]);
  // One's own Python may hold Spark 3.5, which runs on an older Java.
  if (version < 17 && envVar('RECLOOM_PYTHON') === undefined) {
    throw new ClusterError('old-java', `Spark needs Java 17 or later, and this is Java ${version}.`, `${INSTALL}.`);
  }
  return stderr;
}
