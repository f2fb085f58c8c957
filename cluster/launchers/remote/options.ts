import { z } from 'zod';
import { isSecret } from '../../../shared/secrets.js';
import { wrongOption } from '../../cluster-error.js';
import type { StorageOptions } from '../../stores/options.js';
import { MEMORY_SIZE, type MemorySize } from '../local-settings.js';

/** What all launchers but `local` take. The default sizes fit YARN's default container limit of 8 GB. */
export interface ClusterOptions {
  /** Default: 2. */
  readonly executors?: number;
  /** Default: 4. */
  readonly executorCores?: number;
  /** An executor's JVM heap. Default: `'3g'`. */
  readonly executorMemory?: MemorySize;
  /** What native fits may use on one executor, outside the heap. `engine: 'auto'` goes by it. Default: `'4g'`. */
  readonly workerMemory?: MemorySize;
  /** The driver's JVM heap. Default: `'2g'`. */
  readonly driverMemory?: MemorySize;
  /** Spark properties. They override the options above. */
  readonly properties?: Readonly<Record<string, string | number | boolean>>;
  /**
   * The Python that has the job's packages: one that is installed on every node, or the URI of a packed environment.
   * By default a cluster made for the run has one set up, and any other uses Spark's own setting.
   */
  readonly python?: { readonly executable: string } | { readonly archive: string };
  /** A folder that both this machine and the cluster reach, for the job, its events and its report. Default: the root. */
  readonly staging?: string;
  /** How this machine reaches the staging folder. */
  readonly storage?: StorageOptions;
  /** How often the platform is asked about the job. */
  readonly pollSeconds?: number;
}

export const text = z.string('must be text').min(1, 'must not be empty');

export function matching(pattern: RegExp, expected: string): z.ZodString {
  return z.string(`must be ${expected}`).regex(pattern, `must be ${expected}`);
}

export function whole(least: number, most?: number): z.ZodInt {
  const rule = `must be a whole number ${most === undefined ? `of ${least} or more` : `from ${least} to ${most}`}`;
  return z
    .int(rule)
    .min(least, rule)
    .max(most ?? Infinity, rule);
}

const size = matching(MEMORY_SIZE, "a size such as '4g' or '512m'");

const archive = matching(/^\w+:\/\/[\w.:/=+~-]+\.(tar|tar\.gz|tgz)$/, 'the URI of a .tar.gz, with a plain name');

const property = z
  .union([z.string(), z.number(), z.boolean()], 'must be text, a number or a boolean')
  .refine((value) => !/\{\{|\}\}|\p{Cc}/u.test(String(value)), 'must not hold {{, }} or a control character');

const properties = z.record(z.string(), property).check(({ value, issues }) => {
  for (const name of Object.keys(value).filter((each) => isSecret(each, String(value[each])))) {
    const message = 'is a secret, and would show in requests and logs. Give the cluster its own credentials';
    issues.push({ code: 'custom', path: [name], message, input: undefined });
  }
});

const seconds = z.number('must be a number').positive('must be above 0');

function group(shape: z.ZodRawShape): z.ZodType {
  return z.strictObject(shape, 'must be an object').partial();
}

const storage = group({
  hdfs: group({
    nameNodes: z.array(text, 'must be a list of addresses'),
    user: text,
    delegationToken: text,
    basicAuth: z.strictObject({ user: text, password: text }, 'must be { user, password }'),
    caFile: text,
    timeoutSeconds: seconds,
  }),
  s3: group({ region: text, endpoint: text, timeoutSeconds: seconds }),
  gcs: group({ endpoint: text, anonymous: z.boolean('must be true or false'), timeoutSeconds: seconds }),
});

const common = {
  executors: whole(1),
  executorCores: whole(1),
  executorMemory: size,
  workerMemory: size,
  driverMemory: size,
  properties,
  python: z.union(
    [z.strictObject({ executable: text }), z.strictObject({ archive })],
    "must be { executable: '/path/to/python' } or { archive: 'URI of a .tar.gz' }",
  ),
  staging: text,
  storage,
  pollSeconds: seconds,
};

function describe(issue: z.core.$ZodIssue, value: unknown): string {
  const given = issue.path.reduce((part, key) => (part as Record<PropertyKey, unknown> | undefined)?.[key], value);
  const name = issue.path.join('.');
  if (issue.code === 'unrecognized_keys') return `there is no option '${name && `${name}.`}${issue.keys[0] ?? ''}'`;
  if (name === '') return 'its options must be an object';
  if (given === undefined) return `${name} is missing, and ${issue.message}`;
  // These may hold secrets.
  const isShown = typeof given !== 'object' && !/^(properties|storage|endpoint)/.test(name);
  return `${name} ${issue.message}${isShown ? `, not ${JSON.stringify(given)}` : ''}`;
}

/** Checks a launcher's own options together with those that all have. */
export function checkOptions(launcher: string, options: unknown, own: z.ZodRawShape): void {
  const [issue] = z.strictObject(common).partial().extend(own).safeParse(options).error?.issues ?? [];
  if (issue) throw wrongOption(launcher, describe(issue, options));
}
