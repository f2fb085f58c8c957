/** The same failure that the job reports, for when it cannot. */
export const DISK_FULL = {
  code: 'disk-full',
  message: 'The disk is full.',
  fix: 'Free space for the root (see recloom gc) or for temporary files (TMPDIR). Then run again.',
};

export function isDiskFull(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT'].includes((error as NodeJS.ErrnoException).code ?? '');
}
