/**
 * The only file that touches the `webhdfs` package. Its public methods take a 503, an empty 401 and a refused rename
 * for success, hang when a connection fails, and lose the status of an error. So only its two private methods are
 * used, which is why its version is pinned, and every reply is judged by the caller.
 */
import type { EventEmitter } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { createRequire } from 'node:module';

export type Method = 'GET' | 'PUT' | 'DELETE';
export type Query = Readonly<Record<string, string | number | boolean>>;

export interface Reply {
  readonly status: number;
  readonly location: string | undefined;
  readonly body: Buffer;
}

export interface Connection {
  readonly timeoutMs: number;
  readonly ca: Buffer | undefined;
  readonly basicAuth: { readonly user: string; readonly password: string } | undefined;
}

export interface WebHdfs {
  readonly address: string;
  urlOf(operation: string, path: string, query: Query): string;
  /** Resolves with any complete reply and follows no redirect. Rejects with Node's error otherwise. */
  send(method: Method, url: string, body?: Buffer): Promise<Reply>;
}

interface Client {
  _getOperationEndpoint(operation: string, path: string, query: Query): string;
  _sendRequest(method: Method, url: string, options: object, done: (error: Error | null) => void): EventEmitter;
}

const { createClient } = createRequire(import.meta.url)('webhdfs') as {
  createClient: (server: object, requestOptions: object) => Client;
};

/** `address` is a NameNode's or a gateway's, up to but without `/webhdfs/v1`. */
export function webHdfs(address: string, { timeoutMs, ca, basicAuth }: Connection): WebHdfs {
  const { protocol, hostname, port, pathname, origin } = new URL(`${address}/webhdfs/v1`);
  const client = createClient(
    {
      protocol,
      host: hostname.replace(/^\[|\]$/g, ''),
      port: port || (protocol === 'https:' ? 443 : 80),
      path: pathname,
      user: undefined,
    },
    { json: false, encoding: null, followRedirect: false, timeout: timeoutMs, ca, pool: { maxSockets: 8 } },
  );

  return {
    address,

    // The package encodes the query but not the path.
    urlOf: (operation, path, query) =>
      client._getOperationEndpoint(operation, `/${path.split('/').map(encodeURIComponent).join('/')}`, query),

    send: (method, url, body) =>
      new Promise((resolve, reject) => {
        const options = {
          // HttpFS insists on the first header, and the optional guard against forged requests on the second.
          headers: { 'content-type': 'application/octet-stream', 'x-xsrf-header': 'recloom' },
          auth: new URL(url).origin === origin && basicAuth ? { ...basicAuth } : undefined,
          body: body?.length ? body : undefined,
        };
        let response: IncomingMessage | undefined;
        const chunks: Buffer[] = [];
        const request = client._sendRequest(method, url, options, (error) => {
          if (response?.complete) {
            resolve({
              status: response.statusCode ?? 0,
              location: response.headers.location,
              body: Buffer.concat(chunks),
            });
          } else {
            reject(error && 'code' in error ? error : Object.assign(new Error('Cut short'), { code: 'ECONNRESET' }));
          }
        });
        request.on('response', (received: IncomingMessage) => {
          response = received.on('data', (chunk: Buffer) => chunks.push(chunk));
        });
      }),
  };
}
