import { join } from 'node:path';
import type { Ending, Launcher } from '../../cluster/launchers/launcher.js';
import { localCommand } from '../../cluster/launchers/local.js';
import { ensurePython } from '../../cluster/python/environment.js';
import { fileStore } from '../../cluster/stores/file.js';
import type { Resident } from './resident.js';

interface WarmJob {
  readonly folder: string;
  readonly ending: Promise<Ending>;
  readonly cancelling: AbortController;
}

export function warmLauncher(resident: Resident, workerBytes: number): Launcher<WarmJob> {
  return {
    label: 'warm local Spark',
    async start(submission) {
      // Extras go into the environment that the resident is running in.
      await ensurePython(submission);
      const cancelling = new AbortController();
      const ending = resident.runJob(localCommand(submission, workerBytes), cancelling.signal);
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
