/** The runs that a root knows of. */
import { z } from 'zod';
import { reportSchema } from '../../report/schema.js';
import type { Report } from '../../report/types.js';
import { OWNER_FILE, ownerSchema, isAlive, LOCAL_TIMEOUT_MS } from './owner-process.js';
import { type Folder, foldersIn, inBatches, parsed, type StoredRoot } from './stored-root.js';

export interface StoredRun {
  readonly run: string;
  /** Null if it ended before it could say. */
  readonly pipeline: string | null;
  /** In ISO 8601. */
  readonly started: string;
  /** A run has died if it is neither alive nor has said how it ended. */
  readonly status: Report['status'] | 'died';
  /** The attempts that it read or wrote, as `KEY/ATTEMPT`. Undefined if its ledger cannot be read. */
  readonly uses: readonly string[] | undefined;
  readonly files: Folder;
}

/** Whether someone gave a run's folder its name. */
export function isNamed(run: string): boolean {
  return !/^\d{8}-\d{6}-[\da-f]{6}$/.test(run);
}

const ledgerSchema = ownerSchema.extend({
  pipeline: z.string(),
  started: z.iso.datetime(),
  status: z.enum(['running', 'succeeded', 'failed', 'cancelled']),
  uses: z.array(z.string()),
});

export async function readFrom<T>(
  { store }: StoredRoot,
  files: Folder,
  name: string,
  schema: z.ZodType<T>,
): Promise<(T & { written: Date }) | undefined> {
  const file = files.get(name);
  const content = file && parsed(await store.read(file.uri), schema);
  return file && content && { ...content, written: file.modified };
}

async function describe(root: StoredRoot, run: string, files: Folder): Promise<StoredRun> {
  // In the order in which a run lets go of them, so that one which ends meanwhile is seen as live or as complete.
  const owner = await readFrom(root, files, OWNER_FILE, ownerSchema);
  const ledger = await readFrom(root, files, 'ledger.json', ledgerSchema);
  const ending = ledger?.status === 'running' ? undefined : ledger?.status;
  const report = ending ? undefined : await readFrom(root, files, 'report.json', reportSchema);

  // A job on a cluster may not have begun, or have its ledger in another root.
  const isSubmitted = report?.status === 'running' && !ledger;
  const isLive =
    [owner, ending ? undefined : ledger].some((each) => each && isAlive(each, each.written)) ||
    (isSubmitted && Date.now() - report.written.getTime() < LOCAL_TIMEOUT_MS);
  const concluded = report?.status === 'running' ? undefined : report?.status;
  const oldest = Math.min(...[...files.values()].map(({ modified }) => modified.getTime()));
  return {
    run,
    pipeline: (ledger ?? report)?.pipeline ?? null,
    started: new Date((ledger ?? report)?.started ?? oldest).toISOString(),
    status: isLive ? 'running' : (ending ?? concluded ?? 'died'),
    uses: files.has('ledger.json') ? ledger?.uses : [],
    files,
  };
}

/** The newest first. A folder that is not recloom's is left out. */
export async function listRuns(root: StoredRoot): Promise<StoredRun[]> {
  const folders = [...(await foldersIn(root, 'runs'))];
  const own = folders.filter(([run, files]) => !isNamed(run) || files.has('ledger.json'));
  const runs = await inBatches(own, ([run, files]) => describe(root, run, files));
  return runs.filter(({ run, uses }) => !isNamed(run) || uses).sort((a, b) => b.started.localeCompare(a.started));
}
