/** The source, columns and roles of a new project's pipeline. */
import type { CsvOptions } from '../../dsl/read-options.js';
import type { DescribedColumn, Description } from '../inspect/description.js';
import type { Feedback } from './feedback.js';
import type { Guess, Role, Roles } from './roles.js';

export interface Study {
  readonly source: Description['format'];
  readonly path: string;
  readonly options: CsvOptions;
  /** Names and types, in the order to declare them. */
  readonly columns: ReadonlyMap<string, string>;
  readonly roles: { readonly user: string; readonly item: string; readonly value?: string; readonly time?: string };
  readonly feedback: Feedback;
  /** Whether the values are counts, of which a logarithm can be taken. */
  readonly counts: boolean;
  /** For a column of yes and no, such as 1 and 0 or 1 and -1: the value of yes. */
  readonly relevantFrom?: number;
  /** The share of rows for validation, and again for test. */
  readonly heldOut: number;
}

/** With fewer rows than this, holding out 10% could leave no user to score. */
const FEW_ROWS = 500;

function declaredType(role: Role | undefined, type: string, file: Description): string {
  if (role === undefined) return 'string?';
  if (role === 'time') return type.endsWith('?') ? 'timestamp?' : 'timestamp';
  // The next export may hold an id with a letter, or a value with a fraction.
  if (role === 'value') return type.replace(/^(int|long)/, 'double');
  return file.format === 'csv' && /^(int|long)$/.test(type) ? 'string' : type;
}

function yesOf(value: DescribedColumn | undefined): number | undefined {
  return value?.distinct === 2 && Number(value.min) <= 0 && Number(value.max) > 0 ? Number(value.max) : undefined;
}

export function studyOf(path: string, file: Description, options: CsvOptions, roles: Roles, feedback: Feedback): Study {
  const guesses = Object.entries(roles) as [Role, Guess][];
  const roleOf = new Map(guesses.map(([role, { column }]) => [column, role]));
  // Without a header, columns match by position: each gets its role's name, and none before the last can be left out.
  const byPosition = file.header === false;
  const declared = byPosition
    ? file.columns.slice(0, file.columns.findLastIndex((column) => roleOf.has(column)) + 1)
    : file.columns.filter((column) => roleOf.has(column));
  const columns = declared.map((column) => {
    const role = roleOf.get(column);
    return [byPosition ? (role ?? column.name) : column.name, declaredType(role, column.type, file)] as const;
  });
  const names = guesses.map(([role, { column }]) => [role, byPosition ? role : column.name]);
  const relevantFrom = feedback === 'implicit' ? yesOf(roles.value?.column) : undefined;
  return {
    source: file.format,
    path,
    options: byPosition ? { ...options, header: false } : options,
    columns: new Map(columns),
    roles: Object.fromEntries(names) as Study['roles'],
    feedback,
    counts: feedback === 'implicit' && Number(roles.value?.column.min ?? 1) >= 0,
    ...(relevantFrom !== undefined && { relevantFrom }),
    heldOut: file.rows < FEW_ROWS ? 0.25 : 0.1,
  };
}

/** The columns with a role that are empty in some rows. */
export function nullableColumns({ roles, columns }: Study): string[] {
  return Object.values(roles).filter((name) => columns.get(name)?.endsWith('?'));
}

/** How the rows of one user and item become one. */
export function mergeRule({ feedback, roles }: Study): 'sum' | 'latest' | 'mean' {
  if (feedback === 'implicit') return 'sum';
  return roles.time === undefined ? 'mean' : 'latest';
}
