/** MLflow's REST API. */
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { envVar } from '../../shared/environment.js';
import { ClusterError } from '../../cluster/cluster-error.js';
import { UsageError } from '../exit.js';

const TIMEOUT_MS = 60_000;
const BACKOFF_MS = [250, 1000, 4000, 16_000];
const RETRY = 'Export again to go on: nothing will be doubled.';
const SIGN_IN = 'Set MLFLOW_TRACKING_TOKEN, or MLFLOW_TRACKING_USERNAME and MLFLOW_TRACKING_PASSWORD.';

const errorReply = z.object({ error_code: z.string(), message: z.string().default('') });

/** A call with a body is a POST. It fails with a `ClusterError`. */
export type Mlflow = <T>(path: string, reply: z.ZodType<T>, body?: object) => Promise<T>;

/** A name and a password prevail over a token, as in MLflow's own client. */
function authorization(): Record<string, string> {
  const [user, password, token] = ['USERNAME', 'PASSWORD', 'TOKEN'].map((name) => envVar(`MLFLOW_TRACKING_${name}`));
  if (user !== undefined && password !== undefined) {
    return { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` };
  }
  if (token === undefined) return {};
  // fetch would refuse it too, but quote it.
  if (!/^[!-~]+$/.test(token.trim())) throw new UsageError('MLFLOW_TRACKING_TOKEN holds characters that no token has.');
  return { authorization: `Bearer ${token.trim()}` };
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function explain(address: string, status: number, json: unknown): ClusterError {
  if (status === 401 || status === 403) {
    const fix = `${SIGN_IN} If they are set, check the account's rights and the server's --allowed-hosts.`;
    return new ClusterError('mlflow-denied', `${address} denied access (HTTP ${status}).`, fix);
  }
  const { data } = errorReply.safeParse(json);
  if (data?.error_code === 'RESOURCE_DOES_NOT_EXIST') return new ClusterError('mlflow-missing', data.message, RETRY);
  const detail = data ? `${data.error_code}: ${data.message.split('\n', 1).join('').slice(0, 300)}` : `HTTP ${status}`;
  if (status === 429 || status >= 500)
    return new ClusterError('mlflow-unavailable', `${address} failed (${detail}).`, RETRY);
  if (data) return new ClusterError('mlflow-refused', `${address} refused (${detail}).`);
  const fix = "Give the tracking server's own address, as for MLFLOW_TRACKING_URI. Redirects are not followed.";
  return new ClusterError('not-mlflow', `${address} does not answer as MLflow does (${detail}).`, fix);
}

export function mlflowAt(address: string): Mlflow {
  const headers = { ...authorization(), 'content-type': 'application/json' };

  async function send(path: string, body: object | undefined): Promise<[status: number, json: unknown]> {
    try {
      const response = await fetch(`${address}/api/2.0/mlflow/${path}`, {
        ...(body && { method: 'POST', body: JSON.stringify(body) }),
        headers,
        redirect: 'manual',
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
      return [response.status, parsed(await response.text())];
    } catch (error) {
      const { message, cause } = error as Error & { cause?: { code?: string; message?: string } };
      const why = cause?.code ?? cause?.message ?? message;
      throw new ClusterError(
        'mlflow-unreachable',
        `${address} did not answer (${why}).`,
        `Check the address. ${RETRY}`,
      );
    }
  }

  return async (path, reply, body) => {
    // Only a throttled call is repeated: any other may have made a run.
    for (let tries = 0; ; tries++) {
      const [status, json] = await send(path, body);
      const answer = reply.safeParse(json);
      if (status === 200 && answer.success) return answer.data;
      if (status !== 429 || tries === BACKOFF_MS.length) throw explain(address, status, json);
      await sleep(BACKOFF_MS[tries]);
    }
  };
}
