/** MLflow's REST API. */
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { envVar } from '../../shared/environment.js';
import { RecloomError } from '../../shared/errors.js';
import { parseJson } from '../../shared/json.js';
import { UsageError } from '../exit.js';

const TIMEOUT_MS = 60_000;
const BACKOFF_MS = [250, 1000, 4000, 16_000];
const RETRY = 'Export again to go on: nothing will be doubled.';
const SIGN_IN = 'Set MLFLOW_TRACKING_TOKEN, or MLFLOW_TRACKING_USERNAME and MLFLOW_TRACKING_PASSWORD.';

const errorReply = z.object({ error_code: z.string(), message: z.string().default('') });

/** A call with a body is a POST. It fails with a `RecloomError`. */
export type Mlflow = <T>(path: string, reply: z.ZodType<T>, body?: object) => Promise<T>;

/** A user name and password take precedence over a token, as in MLflow's own client. */
function authorization(): Record<string, string> {
  const [user, password, token] = ['USERNAME', 'PASSWORD', 'TOKEN'].map((name) => envVar(`MLFLOW_TRACKING_${name}`));
  if (user !== undefined && password !== undefined) {
    return { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` };
  }
  if (token === undefined) return {};
  // fetch would refuse such a token too, but would print it in its error.
  if (!/^[!-~]+$/.test(token.trim())) throw new UsageError('MLFLOW_TRACKING_TOKEN holds characters that no token has.');
  return { authorization: `Bearer ${token.trim()}` };
}

function explain(address: string, status: number, json: unknown): RecloomError {
  if (status === 401 || status === 403) {
    const fix = `${SIGN_IN} If they are set, check the account's rights and the server's --allowed-hosts.`;
    return new RecloomError('mlflow-denied', `${address} denied access (HTTP ${status}).`, fix);
  }
  const { data } = errorReply.safeParse(json);
  if (data?.error_code === 'RESOURCE_DOES_NOT_EXIST') return new RecloomError('mlflow-missing', data.message, RETRY);
  const detail = data ? `${data.error_code}: ${data.message.split('\n', 1).join('').slice(0, 300)}` : `HTTP ${status}`;
  if (status === 429 || status >= 500)
    return new RecloomError('mlflow-unavailable', `${address} failed (${detail}).`, RETRY);
  if (data) return new RecloomError('mlflow-refused', `${address} refused (${detail}).`);
  const fix = "Give the tracking server's own address, as for MLFLOW_TRACKING_URI. Redirects are not followed.";
  return new RecloomError('not-mlflow', `${address} does not answer as MLflow does (${detail}).`, fix);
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
      return [response.status, parseJson(await response.text())];
    } catch (error) {
      const { message, cause } = error as Error & { cause?: { code?: string; message?: string } };
      const why = cause?.code ?? cause?.message ?? message;
      throw new RecloomError(
        'mlflow-unreachable',
        `${address} did not answer (${why}).`,
        `Check the address. ${RETRY}`,
      );
    }
  }

  return async (path, reply, body) => {
    // Retry only throttled calls: any other failed call may have created a run.
    for (let tries = 0; ; tries++) {
      const [status, json] = await send(path, body);
      const answer = reply.safeParse(json);
      if (status === 200 && answer.success) return answer.data;
      if (status !== 429 || tries === BACKOFF_MS.length) throw explain(address, status, json);
      await sleep(BACKOFF_MS[tries]);
    }
  };
}
