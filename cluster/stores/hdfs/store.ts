import { randomUUID } from 'node:crypto';
import { posix } from 'node:path';
import { ClusterError } from '../../cluster-error.js';
import type { HdfsOptions } from '../options.js';
import type { Store, StoredFile } from '../store.js';
import { locate, sortedByUri } from '../uri.js';
import { connect } from './connect.js';
import { HdfsFailure, NOT_FOUND } from './failures.js';
import type { FileStatus, NameNode } from './name-node.js';

function describe(uri: string, { length, modificationTime }: FileStatus): StoredFile {
  return { uri, bytes: length, modified: new Date(modificationTime) };
}

async function read(nameNode: NameNode, path: string, offset: number): Promise<Uint8Array | undefined> {
  const status = await nameNode.status(path);
  if (status?.type !== 'FILE') return undefined;
  // HDFS takes an offset at the end for an error.
  return offset >= status.length ? new Uint8Array() : nameNode.open(path, offset);
}

/** Uploads under a temporary name and then renames, since a broken upload leaves a partial file. */
async function write(nameNode: NameNode, path: string, temporary: string, content: Buffer): Promise<void> {
  // This call also detects a standby, which would accept the first step of an upload.
  if ((await nameNode.status(path))?.type === 'DIRECTORY') throw new HdfsFailure('storage-failed', 'It is a folder.');
  try {
    await nameNode.create(temporary, content);
    const stored = (await nameNode.status(temporary))?.length ?? 0;
    if (stored !== content.length) {
      const message = `Only ${stored} of ${content.length} bytes arrived.`;
      throw new HdfsFailure('storage-unavailable', message, 'Try again later.', 'ask-again');
    }
    await nameNode.renameOver(temporary, path);
  } catch (error) {
    await nameNode.delete(temporary, { recursive: false }).catch(() => undefined);
    throw error;
  }
}

async function list(nameNode: NameNode, folder: string, root: string): Promise<StoredFile[]> {
  const found = (await nameNode.children(folder)).map(async (child) => {
    const path = posix.join(folder, child.pathSuffix);
    return child.type === 'DIRECTORY' ? list(nameNode, path, root) : [describe(`${root}/${path}`, child)];
  });
  return (await Promise.all(found)).flat();
}

/** Masks credentials, which a server's message can echo. */
function withoutSecrets(text: string, { delegationToken, basicAuth }: HdfsOptions): string {
  return [delegationToken, basicAuth?.password]
    .flatMap((secret) => (secret ? [secret, encodeURIComponent(secret)] : []))
    .reduce((rest, secret) => rest.replaceAll(secret, '[hidden]'), text);
}

export async function hdfsStore(options: HdfsOptions): Promise<Store> {
  const nameNodesOf = await connect(options);

  async function attempt<T>(
    action: string,
    uri: string,
    work: (nameNode: NameNode, path: string, root: string) => Promise<T>,
  ): Promise<T> {
    const { root, authority, path } = locate(uri);
    try {
      return await nameNodesOf(authority).run((nameNode) => work(nameNode, path, root));
    } catch (error) {
      if (!(error instanceof HdfsFailure)) throw error;
      const message = `Could not ${action} ${uri}: ${withoutSecrets(error.message, options)}`;
      throw new ClusterError(error.code === NOT_FOUND ? 'storage-failed' : error.code, message, error.fix);
    }
  }

  return {
    read: (uri, offset = 0) => attempt('read', uri, (nameNode, path) => read(nameNode, path, offset)),

    write(uri, content) {
      // One name for all attempts, so that a failover leaves no temporary file behind.
      const temporary = `.${randomUUID()}.tmp`;
      return attempt('write', uri, (nameNode, path) =>
        write(nameNode, path, posix.join(posix.dirname(path), temporary), Buffer.from(content)),
      );
    },

    stat: (uri) =>
      attempt('look up', uri, async (nameNode, path) => {
        const status = await nameNode.status(path);
        return status?.type === 'FILE' ? describe(uri, status) : undefined;
      }),

    list: async (folder) => sortedByUri(await attempt('list', folder, list)),

    remove: (uri) => attempt('remove', uri, (nameNode, path) => nameNode.delete(path, { recursive: true })),
  };
}
