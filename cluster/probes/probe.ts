/** What a probe found, if it is no failure. */
export interface Finding {
  readonly message: string;
  /** If set, the finding is a warning. */
  readonly fix?: string;
}

/** Quick, read-only checks of what a run needs, by name. They fail with a `ClusterError`. */
export type Probes = Readonly<Record<string, () => Promise<Finding>>>;

export function gigabytes(bytes: number): string {
  return `${(bytes / 2 ** 30).toFixed(1)} GB`;
}

export function isBefore(version: string, other: string): boolean {
  return version.localeCompare(other, 'en', { numeric: true }) < 0;
}
