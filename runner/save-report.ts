/** What a run leaves in its folder for people and programs to read. */
import { join } from 'node:path';
import { maskSecret } from '../shared/secrets.js';
import { fileStore } from '../cluster/stores/file.js';
import { readReportFile } from '../report/read.js';
import type { Report } from '../report/types.js';
import type { RunEvent } from './events.js';

export interface Recording {
  readonly folder: string;
  /** Whether to leave out report.md and report.html. */
  readonly jsonOnly?: boolean;
  readonly onEvent?: (event: RunEvent) => void;
}

/** Undefined if there is none, or it is damaged. */
export function readReport(file: string): Promise<Report | undefined> {
  return readReportFile(file).catch(() => undefined);
}

async function withViews(report: Report, { folder, onEvent }: Recording): Promise<Report> {
  try {
    const { writeViews } = await import('../report/views/write.js');
    await writeViews(report, folder);
    return report;
  } catch (error) {
    const message = `The report's page could not be written (${String(error)}). To try again: recloom report ${report.run}`;
    const warning = { code: 'page-not-written', message };
    onEvent?.({ event: 'warning', ...warning });
    return { ...report, warnings: [...report.warnings, warning] };
  }
}

function masked(name: string, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((entry) => masked(name, entry));
  return typeof value === 'string' ? maskSecret(name, value) : value;
}

export function maskSecrets(params: Report['params']): Report['params'] {
  return Object.fromEntries(Object.entries(params).map(([name, value]) => [name, masked(name, value)]));
}

/** Gives the report as it was stored. A view that cannot be written is a warning in it, and fails nothing. */
export async function saveReport(report: Report, recording: Recording): Promise<Report> {
  const safe = { ...report, params: maskSecrets(report.params) };
  const stored = recording.jsonOnly ? safe : await withViews(safe, recording);
  await fileStore.write(join(recording.folder, 'report.json'), `${JSON.stringify(stored, null, 2)}\n`);
  return stored;
}
