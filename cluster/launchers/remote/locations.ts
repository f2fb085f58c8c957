/** Whether the root, the staging folder and the pipeline's files are where a cluster can use them. */
import { resolve } from 'node:path';
import { ClusterError } from '../../cluster-error.js';
import { isRemote, localPath, locate, schemeOf } from '../../stores/uri.js';
import type { Submission } from '../launcher.js';
import type { ClusterOptions } from './options.js';
import type { Platform } from './platform.js';

type Locations = Pick<Submission, 'root' | 'paths' | 'warn'>;

// A cluster splits lists at commas and reads # and % as parts of a URI, and YARN rewrites braces.
const PLAIN_URI = /^[\w.:/=+~-]+$/;

function example({ cloudStore }: Platform): string {
  return cloudStore === undefined ? 'hdfs://namenode:8020/user/me/recloom' : `${cloudStore}://bucket/recloom`;
}

function checkRoot({ root, warn }: Locations, platform: Platform): void {
  if (!isRemote(root) && platform.needsRemoteRoot) {
    const message = `The root ${root} is on this machine, where the nodes of ${platform.label} cannot write.`;
    throw new ClusterError('invalid-root', message, `Give a root such as ${example(platform)}.`);
  }
  // A new cluster's own name is not known beforehand, so a URI with a host is another cluster's.
  if (platform.makesCluster && root.startsWith('hdfs:') && !/^hdfs:\/\/[^/]/.test(root)) {
    const loss = 'Its stages and models are lost when the cluster is deleted at the end of the run';
    warn(
      'root-dies-with-cluster',
      `The root ${root} is on the new cluster's own HDFS. ${loss}: use ${example(platform)}.`,
    );
  }
}

function checkPaths({ root, paths, warn }: Locations, platform: Platform): void {
  const path = [root, ...paths].find((uri) => !isRemote(uri));
  if (path === undefined || platform.localFiles === 'seen') return;
  if (platform.localFiles === 'mounted') {
    warn('local-path', `${path} is a local path. It works only if every node has it at the same place.`);
    return;
  }
  const message = `The pipeline uses ${path}, which is on this machine and out of reach of ${platform.label}.`;
  throw new ClusterError('invalid-path', message, `Keep it below a URI such as ${example(platform)}, and name that.`);
}

/** Checks all the locations, and returns the staging folder. */
export function stagingFolder(submission: Locations, options: ClusterOptions, platform: Platform): string {
  const given = options.staging ?? submission.root;
  [given, submission.root, ...submission.paths].filter(isRemote).forEach(locate);
  checkRoot(submission, platform);
  checkPaths(submission, platform);

  const folder = isRemote(given) ? given.replace(/\/+$/, '') : `file://${resolve(localPath(given))}`;
  const fix = `Set the option staging to a folder such as ${example(platform)}.`;
  if (platform.cloudStore !== undefined && schemeOf(folder) !== platform.cloudStore) {
    const message = `${platform.label} takes its jobs from ${platform.cloudStore}://, not from ${given}.`;
    throw new ClusterError('invalid-staging', message, fix);
  }
  if (!PLAIN_URI.test(folder)) {
    const message = `Spark cannot start a job from ${given}: it needs a URI of letters, digits and . _ - = + ~ alone.`;
    throw new ClusterError('invalid-staging', message, fix);
  }
  return folder;
}
