import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode } from '../../../shared/errors.js';
import type { Store } from '../../stores/store.js';
import type { Listener } from '../launcher.js';
import { saveSubmission, type SubmissionRecord } from './submission-record.js';

const MAX_ATTEMPTS = 8;

/** A job on a cluster, as this process follows it. */
export class RemoteJob {
  /** Aborted when the user cancels, even if the job had already ended, so that all waiting stops. */
  readonly cancelling = new AbortController();
  isCancelled = false;
  private lastMessage: string | undefined;

  constructor(
    public record: SubmissionRecord,
    /** The store of the staging folder. */
    readonly store: Store,
    readonly pollMs: number,
    readonly listener: Listener,
  ) {}

  async update(change: Partial<SubmissionRecord>): Promise<void> {
    this.record = { ...this.record, ...change };
    await saveSubmission(this.record);
  }

  /** Saves ids that the platform returned. `log` is where the user is sent for the full log. */
  async remember(ids: Readonly<Record<string, string | null | undefined>>): Promise<void> {
    const news = Object.entries(ids).filter(([name, id]) => id && id !== this.record.ids[name]) as [string, string][];
    if (news.length > 0) await this.update({ ids: { ...this.record.ids, ...Object.fromEntries(news) } });
  }

  notify(message: string): void {
    if (message !== this.lastMessage) this.listener.notify(message);
    this.lastMessage = message;
  }

  /** Waits for about a share of the time between polls. The jitter keeps many runs from asking at once. */
  async pause(signal?: AbortSignal, share = 1): Promise<void> {
    await sleep(this.pollMs * share * (0.75 + Math.random() / 2), undefined, { signal });
  }

  /** Retries an idempotent call while the platform is throttling or unavailable. */
  async retrying<T>(call: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    for (let tries = 1; ; tries++) {
      signal?.throwIfAborted();
      try {
        return await call();
      } catch (error) {
        if (tries === MAX_ATTEMPTS || !hasCode(error, 'cluster-unavailable', 'cluster-throttled')) throw error;
        this.notify(`${error.message} Trying again.`);
        await this.pause(signal, Math.min(2 ** tries / 16, 2));
      }
    }
  }

  /** Whether a create call got no reply, and so may have made something that the record does not name. */
  get hasUnansweredCall(): boolean {
    return this.record.ids.call === 'unanswered';
  }

  /** Sends a create call once. A refusal says nothing about an earlier call, which therefore stays unanswered. */
  async creating<T>(send: () => Promise<T>): Promise<T> {
    const { call: before = 'answered' } = this.record.ids;
    await this.remember({ call: 'unanswered' });
    const answer = await send().catch(async (error: unknown) => {
      if (!hasCode(error, 'cluster-unavailable')) await this.remember({ call: before });
      throw error;
    });
    await this.remember({ call: 'answered' });
    return answer;
  }

  async readText(uri: string): Promise<string | undefined> {
    const content = await this.store.read(uri);
    return content && new TextDecoder().decode(content);
  }
}
