import { z } from 'zod';
import { ignore } from '../../../shared/errors.js';
import { parseJsonAs } from '../../../shared/json.js';
import { connectionFailure, HdfsFailure, httpFailure, NOT_FOUND, notWebHdfs } from './failures.js';
import type { Method, Query, Reply, WebHdfs } from './webhdfs.js';

const fileStatus = z.object({
  pathSuffix: z.string(),
  type: z.string(),
  length: z.number(),
  modificationTime: z.number(),
});
const statusAnswer = z.object({ FileStatus: fileStatus });
const booleanAnswer = z.object({ boolean: z.boolean() });
const pageAnswer = z.object({
  DirectoryListing: z.object({
    partialListing: z.object({ FileStatuses: z.object({ FileStatus: z.array(fileStatus) }) }),
    remainingEntries: z.number(),
  }),
});

export type FileStatus = z.infer<typeof fileStatus>;

/** The WebHDFS operations on one NameNode or gateway. Paths have no leading slash. Failures are HdfsFailures. */
export class NameNode {
  constructor(
    private readonly client: WebHdfs,
    private readonly identity: Query,
  ) {}

  async status(path: string): Promise<FileStatus | undefined> {
    return (await this.request(statusAnswer, 'GET', 'GETFILESTATUS', path).catch(ignore(NOT_FOUND)))?.FileStatus;
  }

  async children(path: string): Promise<FileStatus[]> {
    const children: FileStatus[] = [];
    for (;;) {
      const last = children.at(-1)?.pathSuffix;
      // In lower case: Hadoop 3.5 ignores the documented `startAfter`, and sends the first page for ever.
      const query: Query = last === undefined ? {} : { startafter: last };
      const answer = await this.request(pageAnswer, 'GET', 'LISTSTATUS_BATCH', path, query).catch(ignore(NOT_FOUND));
      // A file lists itself, without a name.
      const page =
        answer?.DirectoryListing.partialListing.FileStatuses.FileStatus.filter((child) => child.pathSuffix) ?? [];
      if (page.some((child) => child.pathSuffix === last)) {
        throw new HdfsFailure('storage-failed', `${this.client.address} sent the same page of the listing twice.`);
      }
      children.push(...page);
      if (page.length === 0 || answer?.DirectoryListing.remainingEntries === 0) return children;
    }
  }

  async open(path: string, offset: number): Promise<Buffer | undefined> {
    // HttpFS answers with the data; a NameNode names the DataNode that has them.
    const reading = this.call('GET', 'OPEN', path, { offset }).then((reply) =>
      reply.status === 200 ? reply : this.follow('GET', reply, 200),
    );
    return (await reading.catch(ignore(NOT_FOUND)))?.body;
  }

  async create(path: string, content: Buffer): Promise<void> {
    await this.follow('PUT', await this.call('PUT', 'CREATE', path, { overwrite: true }), 201, content);
  }

  async renameOver(path: string, target: string): Promise<void> {
    const query = { destination: `/${target}`, renameoptions: 'OVERWRITE' };
    const { status, body } = await this.call('PUT', 'RENAME', path, query);
    if (status === 200 && body.length === 0) return;
    if (this.parse(booleanAnswer, { status, body }).boolean) return;
    // HttpFS ignores the option and refuses to replace a file, so there the old one has to go first.
    if ((await this.status(target))?.type === 'FILE' && (await this.status(path))) {
      await this.delete(target, { recursive: false });
      if ((await this.request(booleanAnswer, 'PUT', 'RENAME', path, query)).boolean) return;
    }
    throw new HdfsFailure('storage-failed', 'HDFS refused to give the uploaded file its name.');
  }

  async delete(path: string, query: { recursive: boolean }): Promise<void> {
    const deleted = (await this.request(booleanAnswer, 'DELETE', 'DELETE', path, query).catch(ignore(NOT_FOUND)))
      ?.boolean;
    // False means either that it was not there or that it still is.
    if (!deleted && (await this.status(path))) throw new HdfsFailure('storage-failed', 'HDFS refused to delete it.');
  }

  private async request<T>(
    schema: z.ZodType<T>,
    method: Method,
    operation: string,
    path: string,
    query: Query = {},
  ): Promise<T> {
    return this.parse(schema, await this.call(method, operation, path, query));
  }

  private parse<T>(schema: z.ZodType<T>, { status, body }: Pick<Reply, 'status' | 'body'>): T {
    const answer = parseJsonAs(schema, body);
    if (answer === undefined) throw notWebHdfs(this.client.address, status);
    return answer;
  }

  private async call(method: Method, operation: string, path: string, query: Query): Promise<Reply> {
    const url = this.client.urlOf(operation, path, { ...this.identity, ...query });
    const reply = await this.client.send(method, url).catch((error: unknown) => {
      throw connectionFailure(this.client.address, 'NameNode', error);
    });
    if (reply.status !== 200 && reply.status !== 307) throw httpFailure(this.client.address, reply);
    return reply;
  }

  private async follow(
    method: Method,
    { status, location }: Reply,
    expected: number,
    content?: Buffer,
  ): Promise<Reply> {
    if (status !== 307 || location === undefined || !URL.canParse(location))
      throw notWebHdfs(this.client.address, status);
    const { origin } = new URL(location);
    const reply = await this.client.send(method, location, content).catch((error: unknown) => {
      throw connectionFailure(origin, origin === new URL(this.client.address).origin ? 'NameNode' : 'DataNode', error);
    });
    if (reply.status !== expected) throw httpFailure(origin, reply);
    return reply;
  }
}
