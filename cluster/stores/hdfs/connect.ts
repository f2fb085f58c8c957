import { readFile } from 'node:fs/promises';
import { userInfo } from 'node:os';
import { ClusterError } from '../../cluster-error.js';
import type { HdfsOptions } from '../options.js';
import { serverAddress, timeoutMs } from '../settings.js';
import { Failover } from './failover.js';
import { NameNode } from './name-node.js';
import { webHdfs, type Query } from './webhdfs.js';

const DEFAULT_HTTP_PORT = 9870;

function identityOf({ user, delegationToken, basicAuth }: HdfsOptions): Query {
  // A token or a gateway's sign-in already says who is asking, and a name that differs is refused.
  if (delegationToken !== undefined) return { delegation: delegationToken };
  if (basicAuth && user === undefined) return {};
  return { 'user.name': user ?? process.env.HADOOP_USER_NAME ?? userInfo().username };
}

async function readAuthorities(caFile: string): Promise<Buffer> {
  return readFile(caFile).catch((error: unknown) => {
    const message = `hdfs.caFile, ${caFile}, cannot be read (${(error as NodeJS.ErrnoException).code ?? ''}).`;
    throw new ClusterError('storage-options-invalid', message, 'Give the path of a PEM file.');
  });
}

function defaultAddress(authority: string): string {
  const address = `http://${authority.replace(/:\d+$/, '')}:${DEFAULT_HTTP_PORT}`;
  if (URL.canParse(address)) return address;
  throw new ClusterError(
    'hdfs-address-missing',
    `hdfs://${authority}/ does not say where the NameNode is.`,
    'Set hdfs.nameNodes to its HTTP address, such as http://namenode:9870.',
  );
}

/** Checks the options, and returns a function from a URI's authority to its NameNodes. */
export async function connect(options: HdfsOptions): Promise<(authority: string) => Failover> {
  const identity = identityOf(options);
  const connection = {
    timeoutMs: timeoutMs(options.timeoutSeconds, 'hdfs.timeoutSeconds'),
    ca: options.caFile === undefined ? undefined : await readAuthorities(options.caFile),
    basicAuth: options.basicAuth,
  };
  const failover = (addresses: readonly string[]): Failover =>
    new Failover(
      addresses.map((address) => new NameNode(webHdfs(address, connection), identity)),
      connection.timeoutMs,
    );

  if (!options.nameNodes?.length) return (authority) => failover([defaultAddress(authority)]);
  const given = failover(
    options.nameNodes.map((address) => serverAddress(address, 'hdfs.nameNodes').replace(/\/webhdfs\/v1$/, '')),
  );
  return () => given;
}
