/** Finds and removes what no kept or live run needs. */
import { rmdir } from 'node:fs/promises';
import { z } from 'zod';
import { isRemote } from '../../cluster/stores/uri.js';
import { RecloomError } from '../../shared/errors.js';
import { parseJsonAs } from '../../shared/json.js';
import { isNamed, listRuns, type StoredRun } from './runs.js';
import { bytesIn, type Folder, foldersIn, inBatches, type StoredRoot } from './stored-root.js';

export interface UnusedStage {
  readonly key: string;
  /** Null for what was never finished, or has been replaced. */
  readonly kind: string | null;
  readonly bytes: number;
  readonly attempts: readonly string[];
  /** The manifest's content, if it is to be removed too. */
  readonly manifest?: Uint8Array;
}

export interface Garbage {
  readonly kept: readonly StoredRun[];
  /** While any run is live no stage is removed, as it may come to need any of them. */
  readonly live: readonly StoredRun[];
  readonly runs: readonly StoredRun[];
  readonly stages: readonly UnusedStage[];
  /** The total size, including the scratch files of kept runs that died. */
  readonly bytes: number;
}

const KEY = /^[\da-f]{32}$/;
const ATTEMPT = /^[\da-f]{12}(?=\/)/;
const MANIFEST = 'manifest.json';
const SCRATCH = 'scratch/';
const manifestSchema = z.object({ kind: z.string(), attempt: z.string() });

/** Named runs, each pipeline's newest, and its newest success, so that a string of failures cannot push that out. */
function toKeep(ended: readonly StoredRun[], keep: number): StoredRun[] {
  return ended.filter((run) => {
    if (isNamed(run.run)) return true;
    const own = ended.filter((other) => other.pipeline === run.pipeline && !isNamed(other.run));
    return own.indexOf(run) < keep || (keep > 0 && own.find(({ status }) => status === 'succeeded') === run);
  });
}

function usesOf({ run, uses }: StoredRun, { uri }: StoredRoot): readonly string[] {
  if (uses) return uses;
  const message = `What run ${run} needs is unknown: its ledger.json is damaged, or from a newer version of recloom.`;
  throw new RecloomError('unreadable-ledger', message, `Upgrade recloom, or remove ${uri}/runs/${run}.`);
}

async function unusedIn(
  root: StoredRoot,
  key: string,
  files: Folder,
  used: ReadonlySet<string> | undefined,
): Promise<UnusedStage[]> {
  const all = new Set([...files.keys()].flatMap((path) => ATTEMPT.exec(path) ?? []));
  const unused = [...all].filter((attempt) => !used?.has(attempt));
  if (used && unused.length === 0) return [];
  const manifest = await root.store.read(`${root.uri}/stages/${key}/${MANIFEST}`);
  const current = parseJsonAs(manifestSchema, manifest);
  if (!used) return [{ key, kind: current?.kind ?? null, bytes: bytesIn(files), attempts: unused, manifest }];
  // The next run will find the manifest's attempt, whichever one the kept runs had.
  const attempts = unused.filter((attempt) => attempt !== current?.attempt);
  const bytes = attempts.reduce((sum, attempt) => sum + bytesIn(files, attempt), 0);
  return attempts.length === 0 ? [] : [{ key, kind: null, bytes, attempts }];
}

export async function findGarbage(root: StoredRoot, keep: number): Promise<Garbage> {
  // List stages before runs, so that the run that wrote any listed stage is listed too.
  const stored = [...(await foldersIn(root, 'stages'))].filter(([key]) => KEY.test(key));
  const all = await listRuns(root);
  const live = all.filter(({ status }) => status === 'running');
  const ended = all.filter((run) => !live.includes(run));
  // Refuse to go on past an unreadable ledger: its run may be alive.
  ended.forEach((run) => usesOf(run, root));
  const kept = toKeep(ended, keep);
  const runs = ended.filter((run) => !kept.includes(run));

  const used = new Map<string, Set<string>>();
  for (const [key = '', attempt = ''] of kept.flatMap((run) => usesOf(run, root)).map((use) => use.split('/'))) {
    used.set(key, (used.get(key) ?? new Set<string>()).add(attempt));
  }
  const found = await inBatches(live.length > 0 ? [] : stored, ([key, files]) =>
    unusedIn(root, key, files, used.get(key)),
  );
  const stages = found.flat();
  const sizes = [
    ...stages.map(({ bytes }) => bytes),
    ...runs.map(({ files }) => bytesIn(files)),
    ...kept.map(({ files }) => bytesIn(files, SCRATCH)),
  ];
  return { kept, live, runs, stages, bytes: sizes.reduce((sum, bytes) => sum + bytes, 0) };
}

/**
 * A run announces itself before it looks for a manifest, and this removes manifests before it looks for new runs. So
 * either the run finds nothing and makes an attempt of its own, or it is seen here, and the manifests are put back.
 */
async function removeStages(root: StoredRoot, { kept, runs, stages }: Garbage): Promise<StoredRun[]> {
  const { uri, store } = root;
  const manifests = stages.flatMap(({ key, manifest }) =>
    manifest ? [{ file: `${uri}/stages/${key}/${MANIFEST}`, manifest }] : [],
  );
  await inBatches(manifests, ({ file }) => store.remove(file));
  const known = new Map([...kept, ...runs].map(({ run, uses }) => [run, uses?.length]));
  const newRuns = (await listRuns(root)).filter(
    ({ run, status, uses }) => status === 'running' || !uses || known.get(run) !== uses.length,
  );
  if (newRuns.length > 0) {
    await inBatches(manifests, async ({ file, manifest }) => (await store.stat(file)) ?? store.write(file, manifest));
    return newRuns;
  }
  await inBatches(stages, async ({ key, attempts }) => {
    for (const attempt of attempts) await store.remove(`${uri}/stages/${key}/${attempt}`);
    // rmdir removes only an empty folder, and a new run may be writing there.
    if (!isRemote(uri)) await rmdir(`${uri}/stages/${key}`).catch(() => undefined);
  });
  return [];
}

/** Returns what was removed, which is nothing if a run began meanwhile. */
export async function removeGarbage(root: StoredRoot, garbage: Garbage): Promise<Garbage> {
  const newRuns = garbage.stages.length > 0 ? await removeStages(root, garbage) : [];
  if (newRuns.length > 0)
    return { kept: [...garbage.kept, ...garbage.runs], live: newRuns, runs: [], stages: [], bytes: 0 };
  const scratches = garbage.kept.filter(({ files }) => bytesIn(files, SCRATCH) > 0).map(({ run }) => `${run}/scratch`);
  const folders = [...garbage.runs.map(({ run }) => run), ...scratches];
  await inBatches(folders, (folder) => root.store.remove(`${root.uri}/runs/${folder}`));
  return garbage;
}
