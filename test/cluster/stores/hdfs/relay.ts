import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { serve } from '../../../support/servers/loopback.js';

/**
 * Stands before a real NameNode as a gateway does, DataNode traffic included. `intercept` sees each request first, and
 * may change it or, by returning true, take it over.
 */
export async function startRelay(nameNode: string, intercept, { basePath = '', tls = undefined } = {}) {
  const dataNodeUrls = new Map<string, string>();

  async function relay(request, response) {
    const url = new URL(request.url, server.url);
    const dataNodeUrl = dataNodeUrls.get(url.pathname);
    const target = new URL(dataNodeUrl ?? nameNode + request.url.slice(basePath.length));
    const step = `${target.searchParams.get('op')}${dataNodeUrl ? ' data' : ''}`;
    const exchange = { step, target, headers: request.headers, body: await buffer(request), response };
    if (!url.pathname.startsWith(`${basePath}/`)) return response.writeHead(404).end('<html>Not found</html>');
    if ((await intercept(exchange)) === true) return;

    // Not with fetch, which fails on the "100 Continue" that a DataNode sends unasked.
    const onward = httpRequest(target, { method: request.method, headers: { 'x-xsrf-header': 'relay' }, agent: false });
    const [reply] = await once(onward.end(exchange.body), 'response');
    if (reply.statusCode === 307) {
      const path = `${basePath}/data/${dataNodeUrls.size}`;
      dataNodeUrls.set(path, reply.headers.location);
      response.setHeader('location', server.url + path);
    }
    response.writeHead(reply.statusCode).end(await buffer(reply));
  }

  const server = await serve((request, response) => void relay(request, response).catch(() => response.destroy()), tls);
  return { url: server.url + basePath, stop: server.stop };
}

/** For an interceptor: answers in the server's place. */
export function answer(response, status: number, body: string | object = '', headers = {}) {
  response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
  return true;
}

export const remoteException = (exception: string, message: string) => ({ RemoteException: { exception, message } });
