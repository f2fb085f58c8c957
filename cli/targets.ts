/** The targets of recloom.config.ts. */
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Argument, Option } from 'commander';
import { isLauncher, type Launcher } from '../cluster/launchers/launcher.js';
import { local } from '../cluster/launchers/local.js';
import { loadSubmission, type SubmissionRecord } from '../cluster/launchers/remote/submission-record.js';
import { suggest } from '../compiler/suggest.js';
import type { Config, Target } from '../runner/config.js';
import { UsageError } from './exit.js';
import { loadDefault } from './load-pipeline.js';

const NAMES = ['recloom.config.ts', 'recloom.config.js'];
const FORM = "export default { targets: { name: { on: yarn(), root: 'hdfs://…' } } };";

function findConfig(folder = process.cwd()): string | undefined {
  const found = NAMES.map((name) => join(folder, name)).find((path) => existsSync(path));
  return found ?? (dirname(folder) === folder ? undefined : findConfig(dirname(folder)));
}

function isTarget(value: unknown): boolean {
  const { on, root = '' } = (value ?? {}) as { on?: unknown; root?: unknown };
  return isLauncher(on) && typeof root === 'string';
}

export async function loadTargets(): Promise<Map<string, Target>> {
  const file = findConfig();
  const { targets } = file === undefined ? { targets: {} } : (((await loadDefault(file)) ?? {}) as Partial<Config>);
  if (!targets) throw new UsageError(`${file ?? ''} does not export targets.\nEnd it with: ${FORM}`);
  const [wrong] = Object.entries(targets).find(([, target]) => !isTarget(target)) ?? [];
  if (wrong !== undefined) throw new UsageError(`${file ?? ''}: '${wrong}' is not a target.\nWrite it as in: ${FORM}`);
  return new Map([['local', { on: local() }], ...Object.entries(targets)]);
}

export async function loadTarget(name: string): Promise<Target> {
  const targets = await loadTargets();
  const target = targets.get(name);
  if (target) return target;
  const fix = findConfig() ? suggest(name, [...targets.keys()]) : `Define it in ${NAMES[0] ?? ''}: ${FORM}`;
  throw new UsageError(`There is no target '${name}'.\n${fix}`);
}

export function runArgument(): Argument {
  return new Argument('[run]', "a run's id; by default the newest on a cluster");
}

export function runTargetOption(): Option {
  return new Option('--on <target>', "the run's target, if several are alike");
}

/** A cluster run's record, and its launcher from the targets: the record omits options, as they may be secret. */
export async function loadRun(run: string | undefined, on: string | undefined): Promise<[SubmissionRecord, Launcher]> {
  const record = await loadSubmission(run);
  const candidates = on === undefined ? [...(await loadTargets()).values()] : [await loadTarget(on)];
  const target = candidates.find((candidate) => candidate.on.label === record.target);
  if (target) return [record, target.on];
  const fix = `Call this where ${NAMES[0] ?? ''} has a target for it.`;
  throw new UsageError(`Run ${record.run} is on ${record.target}, and ${on ?? 'each target here'} is not.\n${fix}`);
}
