/** One Python process with a warm Spark session, which runs job after job. */
import { createInterface } from 'node:readline';
import { ClusterError } from '../../cluster/cluster-error.js';
import { checkJava } from '../../cluster/launchers/java.js';
import type { Ending } from '../../cluster/launchers/launcher.js';
import { propertyFlags } from '../../cluster/launchers/local.js';
import { type SparkProcess, startSparkProcess } from '../../cluster/launchers/spark-process.js';
import { ensurePython } from '../../cluster/python/environment.js';
import { packagePath } from '../../templates/package-path.js';

type Request = { readonly job: readonly string[]; readonly cwd: string } | { readonly rows: string };

interface Running {
  readonly process: SparkProcess;
  readonly replies: AsyncIterator<string, undefined>;
}

export class Resident {
  private running: Promise<Running> | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly properties: Readonly<Record<string, string>>,
    private readonly log: string,
  ) {}

  async runJob(command: readonly string[], signal: AbortSignal): Promise<Ending> {
    const answer = await this.ask({ job: command, cwd: process.cwd() }, signal);
    return 'ending' in answer ? answer.ending : { status: answer.reply === 0 ? 'succeeded' : 'failed', log: this.log };
  }

  /** A folder of Parquet, in the form that `resident.py` describes. */
  async readRows(folder: string): Promise<unknown> {
    const answer = await this.ask({ rows: folder }, new AbortController().signal);
    if ('reply' in answer) return answer.reply;
    throw new ClusterError('job-failed', `Spark ended while reading rows. Full log: ${this.log}`);
  }

  async stop(): Promise<void> {
    const running = await this.running?.catch(() => undefined);
    this.running = undefined;
    await running?.process.stop();
  }

  /** Requests take turns. Aborting one that has begun ends the process, and the next request starts another. */
  private ask(request: Request, signal: AbortSignal): Promise<{ reply: unknown } | { ending: Ending }> {
    const turn = this.queue.then(async () => {
      const { process, replies } = await (this.running ??= this.start());
      if (signal.aborted) return { ending: { status: 'cancelled', log: this.log } as const };
      const stop = (): void => void process.stop();
      signal.addEventListener('abort', stop);
      process.input.write(`${JSON.stringify(request)}\n`);
      const { value } = await replies.next();
      signal.removeEventListener('abort', stop);
      if (value !== undefined) return { reply: JSON.parse(value) as unknown };
      this.running = undefined;
      return { ending: await process.ending };
    });
    this.queue = turn.catch(() => undefined);
    return turn;
  }

  private async start(): Promise<Running> {
    await checkJava();
    const { executable, env } = await ensurePython({ notify: () => undefined });
    const python = { executable, env: { ...env, PYTHONPATH: packagePath('jobs') } };
    const args = ['-m', 'recloom_jobs.runtime.resident', ...propertyFlags(this.properties)];
    const process = startSparkProcess(python, args, this.log);
    return { process, replies: createInterface(process.replies)[Symbol.asyncIterator]() };
  }
}
