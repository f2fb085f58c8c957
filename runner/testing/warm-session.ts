/** A warm session that takes requests in turn, and is replaced when it has ended. */
import { stat } from 'node:fs/promises';
import { withClassArchive } from '../../cluster/launchers/class-archive.js';
import { checkJava } from '../../cluster/launchers/java.js';
import type { Ending } from '../../cluster/launchers/launcher.js';
import { ensurePython } from '../../cluster/python/environment.js';
import { fileStore } from '../../cluster/stores/file.js';
import { RecloomError } from '../../shared/errors.js';
import { type Request, type Session, sessionLog, startSession } from './session.js';

/** A request's outcome, and what was logged while it ran. */
export interface Answer extends Omit<Ending, 'log'> {
  readonly reply?: unknown;
  readonly logged?: Uint8Array;
}

const CANCELLED: Answer = { status: 'cancelled' };

export class WarmSession {
  private session: Session | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private stopped = false;

  constructor(
    private readonly properties: Readonly<Record<string, string>>,
    private readonly folder: string,
  ) {}

  /** Aborting a request that is still waiting leaves the session warm. Aborting one that has begun ends it. */
  ask(request: Request, signal: AbortSignal): Promise<Answer> {
    if (signal.aborted) return Promise.resolve(CANCELLED);
    return new Promise((resolve, reject) => {
      let working: Session | undefined;
      function abort(): void {
        if (working) void working.stop();
        else resolve(CANCELLED);
      }
      signal.addEventListener('abort', abort);

      const turn = async (): Promise<Answer> => {
        const log = sessionLog(this.folder);
        const offset = (await stat(log).catch(() => undefined))?.size;
        const session = signal.aborted ? undefined : await this.ready();
        if (!session || signal.aborted) return CANCELLED;
        working = session;
        const reply = await session.ask(request);
        signal.removeEventListener('abort', abort);
        const outcome = reply === undefined ? await session.ending : { status: 'succeeded' as const, reply };
        return { ...outcome, logged: await fileStore.read(log, offset) };
      };
      this.queue = this.queue.then(turn).then(resolve, reject);
    });
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await this.session?.stop();
    await this.queue;
  }

  private async ready(): Promise<Session> {
    if (this.session && (await this.session.ask({ reset: true }))) return this.session;
    await this.session?.ending;
    const properties = withClassArchive(this.properties, await checkJava());
    const python = await ensurePython({ notify: () => undefined });
    if (this.stopped) throw new RecloomError('spark-closed', 'This Spark session has been closed.');
    this.session = startSession(python, properties, this.folder);
    await this.session.ask({ reset: true });
    return this.session;
  }
}
