/** A run's last step: write report.json and its views into the run's folder. */
import { join } from 'node:path';
import { fileStore } from '../cluster/stores/file.js';
import { readReportFile } from '../report/read.js';
import type { Report } from '../report/types.js';
import { maskSecrets } from '../shared/secrets.js';
import type { RunContext } from './context.js';

type Destination = Pick<RunContext, 'folder' | 'settings'>;

/** Undefined if the file is absent or damaged. */
export function readReport(file: string): Promise<Report | undefined> {
  return readReportFile(file).catch(() => undefined);
}

async function withViews({ folder, settings }: Destination, report: Report): Promise<Report> {
  try {
    const { writeViews } = await import('../report/views/write.js');
    await writeViews(report, folder);
    return report;
  } catch (error) {
    const message = `The report's page could not be written (${String(error)}). To try again: recloom report ${report.run}`;
    const warning = { code: 'page-not-written', message };
    settings.onEvent?.({ event: 'warning', ...warning });
    return { ...report, warnings: [...report.warnings, warning] };
  }
}

/** Returns the report as stored. A view that cannot be written only adds a warning to it. */
export async function saveReport(context: Destination, report: Report): Promise<Report> {
  const safe = { ...report, params: maskSecrets(report.params) };
  const stored = context.settings.jsonOnly ? safe : await withViews(context, safe);
  try {
    await fileStore.write(join(context.folder, 'report.json'), `${JSON.stringify(stored, null, 2)}\n`);
  } catch (error) {
    // The disk may be what failed the run, and this second failure must not hide the first.
    if (!report.error) throw error;
  }
  return stored;
}
