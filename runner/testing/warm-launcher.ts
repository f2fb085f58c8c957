import { join } from 'node:path';
import type { Ending, Launcher, Submission } from '../../cluster/launchers/launcher.js';
import { localCommand } from '../../cluster/launchers/local.js';
import { ensurePython } from '../../cluster/python/environment.js';
import { fileStore } from '../../cluster/stores/file.js';
import { persistentLogPath } from './logs.js';
import type { Answer, WarmSession } from './warm-session.js';

interface WarmJob {
  readonly folder: string;
  readonly ending: Promise<Ending>;
  readonly cancelling: AbortController;
}

async function endingOf({ status, cause, reply, logged }: Answer, { run, folder }: Submission): Promise<Ending> {
  const outcome = status === 'succeeded' && reply !== 0 ? 'failed' : status;
  const log = outcome === 'succeeded' ? join(folder, 'job.log') : await persistentLogPath(run);
  await fileStore.write(log, logged ?? '');
  return { status: outcome, cause, log };
}

export function warmLauncher(session: WarmSession, workerBytes: number): Launcher<WarmJob> {
  return {
    label: 'warm local Spark',
    async start(submission) {
      // Install the job's extras into the environment that the session is running in.
      await ensurePython(submission);
      const cancelling = new AbortController();
      const request = { job: localCommand(submission, workerBytes), cwd: process.cwd() };
      const ending = session.ask(request, cancelling.signal).then((answer) => endingOf(answer, submission));
      return { folder: submission.folder, ending, cancelling };
    },
    wait: (job) => job.ending,
    collect: (job, file, offset) => fileStore.read(join(job.folder, file), offset),
    async cancel(job) {
      job.cancelling.abort();
      await job.ending;
    },
  };
}
