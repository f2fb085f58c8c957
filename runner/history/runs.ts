/** The index of a root's runs. */
import { z } from 'zod';
import { reportSchema } from '../../report/schema.js';
import type { Report } from '../../report/types.js';
import { parseJsonAs } from '../../shared/json.js';
import { isAlive, LOCAL_TIMEOUT_MS, OWNER_FILE, ownerSchema } from './owner-process.js';
import { type Folder, foldersIn, inBatches, type StoredRoot } from './stored-root.js';

export interface StoredRun {
  readonly run: string;
  /** Null if the run ended before it wrote a ledger or a report. */
  readonly pipeline: string | null;
  /** In ISO 8601. */
  readonly started: string;
  /** A run has died if it is neither alive nor has said how it ended. */
  readonly status: Report['status'] | 'died';
  /** The attempts that it read or wrote, as `KEY/ATTEMPT`. Undefined if its ledger cannot be read. */
  readonly uses: readonly string[] | undefined;
  readonly files: Folder;
}

/** Whether a user has renamed the run's folder. */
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
  const content = file && parseJsonAs(schema, await store.read(file.uri));
  return file && content && { ...content, written: file.modified };
}

function firstWritten(files: Folder): number {
  return Math.min(...[...files.values()].map(({ modified }) => modified.getTime()));
}

async function describe(root: StoredRoot, run: string, files: Folder): Promise<StoredRun> {
  // Read in the order in which a run finishes with them, so that a run ending meanwhile is never seen as dead.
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
  return {
    run,
    pipeline: (ledger ?? report)?.pipeline ?? null,
    started: new Date((ledger ?? report)?.started ?? firstWritten(files)).toISOString(),
    status: isLive ? 'running' : (ending ?? concluded ?? 'died'),
    uses: files.has('ledger.json') ? ledger?.uses : [],
    files,
  };
}

/** A folder that someone named is known to be recloom's only by a readable ledger. */
function isOwn({ run, files, uses }: StoredRun): boolean {
  return !isNamed(run) || (files.has('ledger.json') && uses !== undefined);
}

/** Every folder in these roots' `runs`: recloom's own first, and the latest start first among them. */
export async function indexRuns(...roots: StoredRoot[]): Promise<StoredRun[]> {
  const indexes = roots.map(async (root) =>
    inBatches([...(await foldersIn(root, 'runs'))], ([run, files]) => describe(root, run, files)),
  );
  const byNewest = (a: StoredRun, b: StoredRun): number =>
    b.started.localeCompare(a.started) || firstWritten(b.files) - firstWritten(a.files);
  return (await Promise.all(indexes)).flat().sort((a, b) => Number(isOwn(b)) - Number(isOwn(a)) || byNewest(a, b));
}

/** recloom's own runs in a root, the newest first. */
export async function listRuns(root: StoredRoot): Promise<StoredRun[]> {
  return (await indexRuns(root)).filter(isOwn);
}
