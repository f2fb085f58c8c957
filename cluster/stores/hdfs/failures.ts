import { z } from 'zod';
import type { ErrorCode } from '../../../shared/error-codes.js';
import { RecloomError } from '../../../shared/errors.js';
import { parseJsonAs } from '../../../shared/json.js';
import type { Reply } from './webhdfs.js';

/** `ask-another`: a second NameNode may do better. `ask-again`: so may this one, in a moment. */
type Remedy = 'ask-another' | 'ask-again';

/** A failed request. The store rethrows it as a `ClusterError` that names the action and hides secrets. */
export class HdfsFailure extends RecloomError {
  constructor(
    override readonly code: ErrorCode,
    message: string,
    fix?: string,
    readonly remedy?: Remedy,
  ) {
    super(code, message, fix);
  }
}

export const NOT_FOUND = 'storage-not-found';

const CHECK_ADDRESS =
  "Set hdfs.nameNodes to each NameNode's HTTP address (usually port 9870, not the RPC port), or to a gateway's.";

const remoteError = z.object({ RemoteException: z.object({ exception: z.string(), message: z.string().nullish() }) });

export function notWebHdfs(server: string, status: number): HdfsFailure {
  const message = `${server} gave an answer (HTTP ${status}) that is not WebHDFS.`;
  return new HdfsFailure('hdfs-not-webhdfs', message, CHECK_ADDRESS, 'ask-another');
}

/** Hadoop answers 403 for nearly everything, so the exception's name decides. Error pages are never quoted. */
export function httpFailure(server: string, { status, body }: Reply): HdfsFailure {
  const remote = parseJsonAs(remoteError, body)?.RemoteException;
  const exception = remote?.exception ?? '';
  const detail = remote?.message?.split('\n', 1).join('') ?? `HTTP ${status}`;

  // A path that leads through a file is refused as if a right were lacking.
  if (exception === 'FileNotFoundException' || detail.endsWith('(is not a directory)'))
    return new HdfsFailure(NOT_FOUND, detail);
  // While it checks a token, a standby wraps its refusal in a SecurityException.
  if (exception === 'StandbyException' || (exception === 'SecurityException' && detail.includes('StandbyException'))) {
    const fix = 'List every NameNode in hdfs.nameNodes, and check that one is active: hdfs haadmin -getAllServiceState';
    return new HdfsFailure('hdfs-standby', `${server} is a standby NameNode.`, fix, 'ask-again');
  }
  if (exception === 'SafeModeException' || (exception === 'RetriableException' && detail.includes('safe mode'))) {
    const fix = 'Wait until it has left safe mode: hdfs dfsadmin -safemode wait';
    return new HdfsFailure('hdfs-safe-mode', 'HDFS is in safe mode, which allows only reading.', fix);
  }
  if (exception === 'RetriableException' || [429, 502, 503, 504].includes(status)) {
    const message = `${server} is not ready (${detail}).`;
    return new HdfsFailure('storage-unavailable', message, 'Try again later.', 'ask-again');
  }
  if (status === 401 || ['InvalidToken', 'SecurityException'].includes(exception)) {
    const fix = 'Give a fresh hdfs.delegationToken for a cluster with Kerberos, or hdfs.basicAuth for a gateway.';
    return new HdfsFailure('storage-denied', `${server} did not accept the sign-in (${detail}).`, fix);
  }
  if (exception === 'AccessControlException' || (status === 403 && !remote)) {
    return new HdfsFailure('storage-denied', detail, 'Choose a folder that this user may use, or set hdfs.user.');
  }
  if (remote) return new HdfsFailure('storage-failed', `${exception}: ${detail}`);
  return status >= 500
    ? new HdfsFailure('storage-failed', `${server} answered ${detail}.`)
    : notWebHdfs(server, status);
}

/** For a request without a complete reply. Only the error's code is kept, as its text can hold the URL's token. */
export function connectionFailure(server: string, role: 'NameNode' | 'DataNode', error: unknown): HdfsFailure {
  const { code = 'no reason given' } = error as NodeJS.ErrnoException;
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code)) {
    const fix = "Set hdfs.caFile to the PEM file of its authority, and use the certificate's own host name.";
    return new HdfsFailure('hdfs-certificate', `The certificate of ${server} is not trusted (${code}).`, fix);
  }
  if (code === 'ESOCKETTIMEDOUT') {
    const fix = 'Check the network, or raise hdfs.timeoutSeconds.';
    return new HdfsFailure('storage-timeout', `The ${role} at ${server} did not answer in time.`, fix, 'ask-another');
  }
  if (code === 'ECONNRESET' || code === 'EPIPE') {
    const message = `The ${role} at ${server} broke off the connection.`;
    return new HdfsFailure('storage-unavailable', message, 'Check the address, and try again later.', 'ask-again');
  }
  if (role === 'DataNode') {
    return new HdfsFailure(
      'hdfs-datanode-unreachable',
      `The NameNode answers, but the DataNode that it named, ${server}, cannot be reached from here (${code}).`,
      'Set hdfs.nameNodes to an HttpFS or Knox gateway, which relays the data, or run from inside the network of the cluster.',
      // The NameNode picks a DataNode at random, and only this one may be down.
      'ask-again',
    );
  }
  return new HdfsFailure('storage-unreachable', `${server} cannot be reached (${code}).`, CHECK_ADDRESS, 'ask-another');
}
